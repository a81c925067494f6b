"""Routes an installed The Walrus through this library, without breaking a call that worked.

`routes` pairs each of its functions with an adapter. An adapter takes that function's parameters
and gives its type of result. If it cannot, it raises or returns `NotImplemented`, and `relay` hands
the call to the original.
"""
