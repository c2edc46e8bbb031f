//! The GPU back end.

mod adapter;

pub use adapter::{Adapter, adapters, choose};
