//! Meshes and lines as WebGL takes them.

use super::answer::Answer;
use geom_core::{DVec3, TriangleMesh};
use serde::{Deserialize, Serialize};

/// The box around what is shown. Positions are sent from its middle, in halves of its diagonal, so
/// that single precision is enough wherever a part lies and whatever its size.
#[derive(Clone, Copy, Deserialize, Serialize)]
pub struct Stage(pub [[f64; 3]; 2]);

impl Stage {
    pub fn around(bounds: [DVec3; 2]) -> Self {
        Self(bounds.map(|corner| corner.to_array()))
    }

    fn place(self) -> impl Fn(DVec3) -> DVec3 {
        let [low, high] = self.0.map(DVec3::from);
        let radius = Some(0.5 * low.distance(high)).filter(|&radius| radius > 0.0).unwrap_or(1.0);
        move |point| (point - low.midpoint(high)) / radius
    }

    /// Adds `vertices`, each x, y, z and its value or 0, and `triangles`.
    pub fn mesh(self, answer: Answer, mesh: &TriangleMesh, values: &[f64]) -> Answer {
        let values = values.iter().copied().chain(std::iter::repeat(0.0));
        let answer = self.points(answer, "vertices", mesh.vertices.iter().copied().zip(values));
        answer.indices("triangles", mesh.triangles.as_flattened())
    }

    /// Adds `lines`: the two ends of each segment, each x, y, z and 0.
    pub fn lines(self, answer: Answer, segments: impl Iterator<Item = [DVec3; 2]>) -> Answer {
        self.points(answer, "lines", segments.flatten().map(|end| (end, 0.0)))
    }

    pub fn points(
        self,
        answer: Answer,
        name: &str,
        points: impl Iterator<Item = (DVec3, f64)>,
    ) -> Answer {
        let place = self.place();
        answer.floats(name, points.flat_map(|(point, value)| place(point).extend(value).to_array()))
    }
}
