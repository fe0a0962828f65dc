//! Warnings of all that was repaired or dropped on the way to a solid.

use crate::{Advice, Job, Warning, figure};
use trimesh_regular::{Dropped, Repairs};

/// Single precision holds a centred mesh some thousand times better than this share of its size.
pub const NOTABLE_SHARE: f64 = 1e-4;

/// Less than this share of the input's area is the noise of its coordinates.
const NOISE: f64 = 1e-12;

/// How many `things` there are, as in "1 piece" and "2 pieces".
pub fn counted(count: usize, [one, several]: [&str; 2]) -> String {
    format!("{count} {}", if count == 1 { one } else { several })
}

/// The first line of a solid's summary.
pub fn solid_line(
    [triangles, triangles_in]: [usize; 2],
    [pieces, cavities]: [usize; 2],
    volume: f64,
) -> String {
    let (pieces, cavities) =
        (counted(pieces, ["piece", "pieces"]), counted(cavities, ["cavity", "cavities"]));
    match triangles {
        0 => "empty".into(),
        _ => format!(
            "regular, {triangles} triangles from {triangles_in}, {pieces}, {cavities}, volume {}",
            figure(volume)
        ),
    }
}

/// `remedy` says how this job keeps what is inside out.
pub fn warn_of_dropped(
    job: &mut Job,
    dropped: &Dropped,
    repairs: &Repairs,
    area_in: f64,
    remedy: Option<Advice>,
) {
    if dropped.sheet_area > NOISE * area_in {
        let area = figure(dropped.sheet_area);
        job.warn(format!("sheets of area {area} have no thickness, and were dropped"));
    }
    if dropped.inside_out_area > NOISE * area_in || repairs.inside_out_shells > 0 {
        let [volume, area] = [dropped.inside_out_volume, dropped.inside_out_area].map(figure);
        job.warn(
            Warning::new(format!(
                "a volume of {volume}, within faces of area {area}, was inside out and was dropped"
            ))
            .advise(remedy),
        );
    }
    if repairs.degenerate_triangles > 0 {
        let (count, area) = (repairs.degenerate_triangles, figure(dropped.collapsed_area));
        job.warn(format!(
            "{count} triangles had no area or were left none, and were dropped; in the file, \
             all that collapsed had an area of {area}"
        ));
    }
    if repairs.vanished_shells > 0 || dropped.vanished_area > NOTABLE_SHARE * area_in {
        // Rounding may have flattened a shell before it could vanish.
        let area = figure(dropped.vanished_area + dropped.sheet_area + dropped.collapsed_area);
        let what = match repairs.vanished_shells {
            0 => "some faces".into(),
            count => format!("{count} shells"),
        };
        job.warn(format!(
            "{what} were too thin for the file's precision, and were lost; all that was too \
             thin had an area of {area}"
        ));
    }
}

pub fn warn_of_repairs(job: &mut Job, repairs: &Repairs) {
    if repairs.turned_over {
        job.warn("the mesh was inside out, and was turned over");
    }
    let counted = [
        (repairs.welded_vertices, "vertices were welded to others"),
        (repairs.t_junctions, "edges were split to close cracks"),
        (repairs.turned_triangles, "triangles disagreed with their shell, and were turned"),
        (repairs.collapsed_edges, "short edges were collapsed"),
        (repairs.flipped_edges, "slivers were flipped away"),
        (repairs.parted_vertices, "vertices were doubled to part solids that only touched"),
    ];
    for (count, what) in counted.into_iter().filter(|&(count, _)| count > 0) {
        job.warn(format!("{count} {what}"));
    }
}
