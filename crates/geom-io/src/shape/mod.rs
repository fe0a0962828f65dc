//! Shapes: polygons with holes, as WKT and GeoJSON.

#[cfg(feature = "geojson")]
pub mod geojson;
#[cfg(any(feature = "geojson", feature = "wkt"))]
mod simple_features;
#[cfg(feature = "wkt")]
pub mod wkt;
