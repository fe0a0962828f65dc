//! Meshing a whole body: its edges once, and then each face between them.

use super::budget::{Budget, LEAST_SHARE};
use super::chart::Chart;
use super::domain::domain;
use super::edges::{self, Cut};
use super::loops::{self, Added, Use};
use super::refine::{Failure, Mesher};
use super::{BodyMesh, SurfaceOptions};
use crate::Error;
use geom_core::{Body, TriangleMesh, parallel};
use std::collections::BTreeMap;

/// How often edges whose chords cross are cut again, each time to a quarter of their tolerance.
const MAX_ROUNDS: usize = 9;

/// In how many of those rounds a face whose loops look turned or misplaced is given finer chords.
const DOUBTING_ROUNDS: usize = 4;

/// The vertices that a face adds are numbered from here, until the mesh is put together.
const OWN: u32 = 1 << 31;

struct Meshed {
    added: Added,
    triangles: Vec<[u32; 3]>,
    deviation: f64,
}

/// A body, with all that does not change from one mesh of it to the next.
pub struct Prepared<'a> {
    pub body: &'a Body,
    /// Each face's loops, without seams.
    loops: Vec<Vec<Vec<(usize, bool)>>>,
    charts: Vec<Chart>,
    /// The faces of each edge.
    faces: Vec<Vec<usize>>,
    options: &'a SurfaceOptions,
}

impl<'a> Prepared<'a> {
    pub fn new(body: &'a Body, options: &'a SurfaceOptions) -> Result<Self, Error> {
        let (name, value) = ("tolerance", options.tolerance);
        if !(1e-20..=1e30).contains(&value) {
            return Err(Error::BadOption { name, value, wanted: "a positive number" });
        }
        let invalid =
            |face| Error::Face { face, cause: "its surface or one of its loops is not valid" };
        body.faulty_face().map_or(Ok(()), |face| Err(invalid(face)))?;
        let loops: Vec<_> = body.faces.iter().map(loops::without_seams).collect();
        let chart = |at: usize| {
            Chart::new(body, &body.faces[at], &loops[at], value).ok_or(invalid(body.faces[at].id))
        };
        let (charts, mut faces) =
            (parallel::try_map(loops.len(), chart)?, vec![Vec::new(); body.edges.len()]);
        for (face, loops) in loops.iter().enumerate() {
            loops.iter().flatten().for_each(|&(edge, _)| faces[edge].push(face));
        }
        faces.iter_mut().for_each(Vec::dedup);
        Ok(Self { body, loops, charts, faces, options })
    }

    pub fn mesh(&self, budget: Budget) -> Result<BodyMesh, Error> {
        let (body, progress) = (self.body, &self.options.progress);
        let (mut cuts, mut vertices): (Vec<Cut>, Vec<Vec<u32>>) =
            body.edges.iter().map(|_| Default::default()).unzip();
        let (mut points, mut fineness) = (body.vertices.clone(), vec![1.0; cuts.len()]);
        let mut meshed: Vec<Option<Meshed>> = body.faces.iter().map(|_| None).collect();
        let mut stale: Vec<usize> =
            (0..cuts.len()).filter(|&edge| !self.faces[edge].is_empty()).collect();
        for round in 0.. {
            let new = parallel::try_map(stale.len(), |at| {
                self.cut(stale[at], budget, fineness[stale[at]])
            })?;
            for (edge, cut) in stale.drain(..).zip(new) {
                let ([start, end], first) =
                    (body.edges[edge].ends.map(|end| end as u32), points.len() as u32);
                points.extend(&cut.points[1..cut.points.len() - 1]);
                (vertices[edge], cuts[edge]) = (
                    [start].into_iter().chain(first..points.len() as u32).chain([end]).collect(),
                    cut,
                );
                self.faces[edge].iter().for_each(|&face| meshed[face] = None);
            }
            self.check_gaps(&cuts)?;
            let open: Vec<usize> =
                (0..meshed.len()).filter(|&face| meshed[face].is_none()).collect();
            progress.begin("meshing faces", open.len())?;
            let outcomes = parallel::map(open.len(), |at| {
                progress.advance(1).map_err(|_| Failure::Cancelled)?;
                self.face(open[at], &cuts, &vertices, budget, round < DOUBTING_ROUNDS)
            });
            for (face, outcome) in open.into_iter().zip(outcomes) {
                let fault = |cause| Error::Face { face: body.faces[face].id, cause };
                match outcome {
                    Ok(done) => meshed[face] = Some(done),
                    Err(Failure::Cancelled) => progress.check()?,
                    Err(Failure::TooLarge) => return Err(self.too_large()),
                    Err(Failure::Unproved) => {
                        return Err(fault("no triangles were found that keep the tolerance"));
                    }
                    Err(Failure::Tangled(_, cause))
                        if round == MAX_ROUNDS || self.loops[face].is_empty() =>
                    {
                        return Err(fault(cause));
                    }
                    Err(Failure::Tangled(edges, _)) if !edges.is_empty() => {
                        stale.extend(edges.iter().map(|&edge| edge as usize))
                    }
                    Err(Failure::Tangled(..)) => {
                        stale.extend(self.loops[face].iter().flatten().map(|&(edge, _)| edge))
                    }
                }
            }
            stale.sort_unstable();
            stale.dedup();
            stale.iter().for_each(|&edge| fineness[edge] *= 0.25);
            if stale.is_empty() {
                break;
            }
        }
        let mut whole = BodyMesh {
            mesh: TriangleMesh { vertices: points, triangles: Vec::new() },
            ..BodyMesh::default()
        };
        for (face, Meshed { added, triangles, deviation }) in
            (0..).zip(meshed.into_iter().flatten())
        {
            let first = whole.mesh.vertices.len() as u32;
            whole.mesh.vertices.extend(added.points);
            whole.faces.extend(triangles.iter().map(|_| face));
            whole.mesh.triangles.extend(triangles.iter().map(|t| {
                t.map(|vertex| vertex.checked_sub(OWN).map_or(vertex, |own| first + own))
            }));
            whole.deviation = whole.deviation.max(deviation);
        }
        if body.solid {
            super::shells::orient(&mut whole.mesh);
        }
        whole.deviation = cuts.iter().map(|cut| cut.deviation).fold(whole.deviation, f64::max);
        whole.gap = cuts.iter().flat_map(|cut| &cut.gaps).copied().fold(0.0, f64::max);
        if whole.faces.len() > self.options.max_triangles {
            Err(self.too_large())
        } else {
            Ok(whole)
        }
    }

    fn too_large(&self) -> Error {
        Error::TooLarge { what: "triangles", limit: self.options.max_triangles }
    }

    /// The budget of a face, which the options may tighten.
    fn budget(&self, face: usize, budget: Budget) -> Budget {
        Budget {
            share: self.options.finer.get(&face).map_or(1.0, |share| share.clamp(1e-6, 1.0)),
            ..budget
        }
    }

    fn cut(&self, edge: usize, budget: Budget, fineness: f64) -> Result<Cut, Error> {
        self.options.progress.check()?;
        let faces = &self.faces[edge];
        let charts: Vec<_> = faces.iter().map(|&face| &self.charts[face]).collect();
        let share = faces.iter().map(|&face| self.budget(face, budget).share).fold(1.0, f64::min);
        edges::cut(
            self.body,
            &self.body.edges[edge],
            &charts,
            Budget { share: share * fineness.sqrt(), ..budget },
            fineness,
        )
        .map_err(|error| match error {
            Error::Unresolved { .. } => Error::Face {
                face: self.body.faces[faces[0]].id,
                cause: "one of its edges cannot be followed over its surface",
            },
            other => other,
        })
    }

    fn check_gaps(&self, cuts: &[Cut]) -> Result<(), Error> {
        let gaps = cuts.iter().zip(&self.faces).flat_map(|(cut, faces)| cut.gaps.iter().zip(faces));
        match gaps.max_by(|a, b| a.0.total_cmp(b.0)) {
            Some((&gap, &face)) if gap > (1.0 - 1.5 * LEAST_SHARE) * self.options.tolerance => {
                Err(Error::Gap { face: self.body.faces[face].id, gap, least: 1.25 * gap })
            }
            _ => Ok(()),
        }
    }

    fn face(
        &self,
        face: usize,
        cuts: &[Cut],
        vertices: &[Vec<u32>],
        budget: Budget,
        may_doubt: bool,
    ) -> Result<Meshed, Failure> {
        let (chart, budget) = (&self.charts[face], self.budget(face, budget));
        let (mut added, mut bases) = (Added { first: OWN, points: Vec::new() }, BTreeMap::new());
        let use_of = |&(edge, forwards): &(usize, bool)| {
            let slot = self.faces[edge].iter().position(|&other| other == face).unwrap_or(0);
            Use { edge, forwards, cut: &cuts[edge], slot, vertices: &vertices[edge] }
        };
        let unwrap = |run: &Vec<_>| {
            loops::unwrap(chart, &run.iter().map(use_of).collect::<Vec<_>>(), &mut bases)
        };
        let unwrapped = self.loops[face].iter().filter_map(unwrap).collect();
        let domain = domain(chart, unwrapped, budget, &mut added)
            .map_err(|cause| Failure::Tangled(Vec::new(), cause))?;
        let mut mesher = Mesher::new(chart, budget, &domain)?;
        if domain.is_doubtful && may_doubt && !self.loops[face].is_empty() {
            return Err(Failure::Tangled(Vec::new(), "its loops are turned"));
        }
        mesher.refine(&mut added, self.options.max_triangles / 2, &self.options.progress)?;
        let (triangles, deviation) = mesher.finish(domain.reversed);
        Ok(Meshed { added, triangles, deviation })
    }
}
