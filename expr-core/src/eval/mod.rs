//! The back ends. Each starts from the graph, and none knows of another.

#[cfg(feature = "simd")]
pub(crate) mod batch;
pub(crate) mod function;
#[cfg(feature = "jit")]
pub(crate) mod native;
pub(crate) mod rows;
pub(crate) mod scalar;
pub(crate) mod scratch;
