//! One number for each distinct point of an arrangement.

use crate::kernel::exact::{Construction, ExactPoint, ImplicitPoint, position_key};
use foldhash::HashMap;
use geom_core::{DVec3, TriangleMesh};
use smallvec::SmallVec;

/// The mesh's vertices keep their numbers; intersection points follow.
pub struct PointNumbers<'a> {
    mesh: &'a TriangleMesh,
    constructed: Vec<ImplicitPoint>,
    by_position: HashMap<[u64; 3], SmallVec<[u32; 4]>>,
}

impl<'a> PointNumbers<'a> {
    pub fn new(mesh: &'a TriangleMesh) -> Self {
        Self { mesh, constructed: Vec::new(), by_position: HashMap::default() }
    }

    pub fn len(&self) -> usize {
        self.mesh.vertices.len() + self.constructed.len()
    }

    #[inline]
    pub fn get(&self, number: u32) -> ImplicitPoint {
        match (number as usize).checked_sub(self.mesh.vertices.len()) {
            Some(index) => self.constructed[index],
            None => ImplicitPoint::vertex(self.mesh, number),
        }
    }

    pub fn position(&self, number: u32) -> DVec3 {
        self.get(number).position
    }

    pub fn exact(&self, number: u32) -> ExactPoint<'a> {
        ExactPoint::new(self.mesh, self.get(number))
    }

    /// The number of the point, which is new unless an equal one was added before.
    pub fn add(&mut self, implicit: ImplicitPoint) -> u32 {
        let key = position_key(implicit.position);
        let point = ExactPoint::new(self.mesh, implicit);
        let mut candidates = self.by_position.get(&key).into_iter().flatten();
        if let Some(&equal) = candidates.find(|&&number| self.exact(number).coincides(&point)) {
            return equal;
        }
        let number = match implicit.construction {
            Construction::Vertex(vertex) => vertex,
            _ => {
                self.constructed.push(implicit);
                self.len() as u32 - 1
            }
        };
        self.by_position.entry(key).or_default().push(number);
        number
    }
}
