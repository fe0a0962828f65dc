//! Editing. A tangent shapes the two segments at its point, and a position also the next two.

use crate::cubic::Cubic;
use crate::node::{Node, Rule, Tangent, resolution, size};
use crate::wedge::unit;
use crate::{Error, Spline};
use geom_core::Point;

/// What an edit recomputed. All other segments are as they were, to the last bit, though those
/// after an inserted or removed point have moved by one place.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Edit {
    /// The segments' indices after the edit, in increasing order; under the local rule at
    /// most four, and under the others all.
    pub segments: Vec<usize>,
}

/// Times are those of the local rule; the others build anew.
///
/// An edit gives the same curve as building anew. One that fails leaves the spline as it was: it
/// fails as [`Spline::new`] does, and also if the point does not exist or would lie on its neighbour.
impl<P: Point> Spline<P> {
    /// Moves a point, in constant time.
    pub fn move_point(&mut self, index: usize, position: P) -> Result<Edit, Error> {
        let node = Node { position, ..self.node(index)? };
        self.replace(index, node, -2..2)
    }

    /// Makes the curve pass through a point in this direction. Given handles keep their lengths.
    pub fn set_direction(&mut self, index: usize, direction: P) -> Result<Edit, Error> {
        let node = self.node(index)?;
        Node::directed(node.position, direction).validate(index)?;
        let tangent = match node.tangent {
            Tangent::Handles(handles) => {
                Tangent::Handles(handles.map(|h| unit(direction) * h.length()))
            }
            _ => Tangent::Direction(direction),
        };
        self.set_tangent(index, tangent)
    }

    /// Leaves the direction at a point to the spline.
    pub fn clear_direction(&mut self, index: usize) -> Result<Edit, Error> {
        self.set_tangent(index, Tangent::Free)
    }

    /// Sets any kind of tangent, such as a corner, in constant time.
    pub fn set_tangent(&mut self, index: usize, tangent: Tangent<P>) -> Result<Edit, Error> {
        let node = Node { tangent, ..self.node(index)? };
        self.replace(index, node, -1..1)
    }

    /// Inserts a point before point `index`, or after the last if `index` is their number.
    pub fn insert(&mut self, index: usize, node: Node<P>) -> Result<Edit, Error> {
        self.node(index.saturating_sub(1)).map_err(|_| self.missing(index))?;
        node.validate(index)?;
        self.nodes.insert(index, node);
        let fresh = self.recompute(index, -2..2).inspect_err(|_| _ = self.nodes.remove(index))?;
        // This only makes room: the new segment is among the fresh ones.
        self.cubics.insert(index.min(self.cubics.len()), self.cubics[0]);
        Ok(self.store(fresh))
    }

    /// Removes a point.
    pub fn remove(&mut self, index: usize) -> Result<Edit, Error> {
        let node = self.node(index)?;
        if self.nodes.len() == 2 {
            return Err(Error::OnePoint(1 - index));
        }
        self.nodes.remove(index);
        let fresh = self.recompute(index, -2..1).map_err(|error| {
            self.nodes.insert(index, node);
            error.renumbered(|at| at + usize::from(at >= index))
        })?;
        self.cubics.remove(index.min(self.cubics.len() - 1));
        Ok(self.store(fresh))
    }

    fn missing(&self, index: usize) -> Error {
        Error::NoSuchPoint { index, count: self.nodes.len() }
    }

    fn node(&self, index: usize) -> Result<Node<P>, Error> {
        self.nodes.get(index).copied().ok_or_else(|| self.missing(index))
    }

    fn replace(&mut self, index: usize, node: Node<P>, reach: Reach) -> Result<Edit, Error> {
        node.validate(index)?;
        let old = std::mem::replace(&mut self.nodes[index], node);
        let fresh = self.recompute(index, reach).inspect_err(|_| self.nodes[index] = old)?;
        Ok(self.store(fresh))
    }

    /// The segments within `reach` of a point, from the nodes as they now are.
    fn recompute(&self, index: usize, reach: Reach) -> Result<Vec<(usize, Cubic<P>)>, Error> {
        let closed = self.options.closed;
        let count = (self.nodes.len() - usize::from(!closed)) as isize;
        let reach = if self.options.rule == Rule::Local { reach } else { -count..count };
        let near = reach.map(|offset| index as isize + offset);
        let near = near.filter(|at| closed || (0..count).contains(at));
        let mut segments: Vec<usize> = near.map(|at| at.rem_euclid(count) as usize).collect();
        segments.sort_unstable();
        segments.dedup();
        for &segment in &segments {
            let [start, end] = [segment, self.after(segment)].map(|i| self.nodes[i].position);
            if size(end - start) <= resolution(self.size.max(size(start))) {
                return Err(Error::Repeated(index));
            }
        }
        let fresh = |at| Ok((at, self.cubic(at, [self.joint(at)?, self.joint(self.after(at))?])));
        segments.into_iter().map(fresh).collect()
    }

    fn store(&mut self, fresh: Vec<(usize, Cubic<P>)>) -> Edit {
        let stored = fresh.into_iter().map(|(index, cubic)| {
            self.cubics[index] = cubic;
            index
        });
        let segments = stored.collect();
        self.reshape();
        Edit { segments }
    }
}

/// Segments counted from the one that leaves a point.
type Reach = std::ops::Range<isize>;
