//! The length of some polynomials, which may be a constant, so that no loop or check is left.

use pulp::Simd;

use super::Arithmetic;

/// Two polynomials, lowest coefficient first.
pub type Product<'a, T> = (&'a [T], &'a [T]);

/// A number of coefficients.
pub trait Length: Copy {
    /// The length, if it is a constant.
    const KNOWN: Option<usize>;

    fn get(self) -> usize;
}

impl Length for usize {
    const KNOWN: Option<usize> = None;

    #[inline(always)]
    fn get(self) -> usize {
        self
    }
}

#[derive(Clone, Copy)]
struct Fixed<const LEN: usize>;

impl<const LEN: usize> Length for Fixed<LEN> {
    const KNOWN: Option<usize> = Some(LEN);

    #[inline(always)]
    fn get(self) -> usize {
        LEN
    }
}

/// Whether tiles of `width` can leave a first one of `head` coefficients.
pub(super) const fn may_come_first<L: Length>(head: usize, width: usize) -> bool {
    match L::KNOWN {
        Some(len) => head == (len - 1) % width + 1,
        None => head <= width,
    }
}

/// A job that is generic over the length.
pub trait WithLength {
    type Output;

    fn run(self, len: impl Length) -> Self::Output;
}

/// Runs `job` with a constant length, if its products are so quick that their loops would show.
#[inline(always)]
pub fn with_length<A: Arithmetic, S: Simd, J: WithLength>(len: usize, job: J) -> J::Output {
    macro_rules! for_lengths {
        ($($n:literal)*) => {
            $(if const { $n <= longest_fixed::<A, S>() } {
                if len == $n {
                    return job.run(Fixed::<$n>);
                }
            })*
        };
    }
    for_lengths!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19);
    job.run(len)
}

const fn longest_fixed<A: Arithmetic, S: Simd>() -> usize {
    match (S::F64_LANES, A::TILE, A::EXACT) {
        (2.., 8, false) if S::REGISTER_COUNT < 32 => 19,
        (2.., 8, false) => 12,
        (2.., 4, false) => 9,
        _ => 0,
    }
}
