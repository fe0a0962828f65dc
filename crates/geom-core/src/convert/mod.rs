//! Conversions to and from other crates' types, each behind the feature of its name.

#[cfg(feature = "geo-types")]
mod geo;
#[cfg(feature = "kurbo")]
mod paths;
