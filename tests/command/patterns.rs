//! Garment patterns, as they are read.
