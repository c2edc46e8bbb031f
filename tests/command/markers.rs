//! Markers: spreads, bundles, stripes and checks.
