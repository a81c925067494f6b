//! Sums that come from a product of linear forms: hafnians of low rank, and Bristolians.

mod bristolian;
mod covering;
mod low_rank;
mod product;

pub use bristolian::bristolian;
pub use low_rank::low_rank_hafnian;
