//! Explaining a spline: the angles at each point, and marks that show its tangents and curvature.

use g1_spline::{Rule, Spline, Tangent};
use geom_core::{Curve, DVec2, DVec3, Polyline, Segment};
use geom_io::drawing::Item;
use serde::{Deserialize, Serialize};

/// The comb's teeth on one segment, and the most on one curve.
const TEETH: usize = 24;
const MOST_TEETH: usize = 20_000;

/// A long tooth and a point's ring, as shares of the mean chord.
const TOOTH: f64 = 0.2;
const RING: f64 = 0.025;

/// How a spline passes one point. Angles are in degrees.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Joint {
    /// The index of the curve.
    pub curve: usize,
    /// The index of the point in it.
    pub point: usize,
    /// The angle between the chords that meet there.
    pub wedge: Option<f64>,
    /// The tangent's angle to the arriving chord.
    pub angle_in: Option<f64>,
    /// Its angle to the leaving chord.
    pub angle_out: Option<f64>,
    /// The ratio that gives that tangent.
    pub k: Option<f64>,
    /// What decided the tangent, in words.
    pub tangent: String,
}

/// The joints as the lines of a table, with a heading for each curve.
pub fn table(joints: &[Joint]) -> Vec<String> {
    let mut lines = Vec::new();
    for curve in joints.chunk_by(|a, b| a.curve == b.curve) {
        lines.push("point     wedge  angle in  angle out         k  tangent".into());
        for Joint { point, wedge, angle_in, angle_out, k, tangent, .. } in curve {
            let [wedge, incoming, outgoing] =
                [wedge, angle_in, angle_out].map(|a| a.map_or("-".into(), |a| format!("{a:.1}°")));
            let k = k.map_or("-".into(), |k| format!("{k:.5}"));
            lines.push(format!(
                "{point:>5}{wedge:>10}{incoming:>10}{outgoing:>11}{k:>10}  {tangent}"
            ));
        }
    }
    lines
}

pub fn joints(splines: &[Spline<DVec3>]) -> Vec<Joint> {
    let mut rows = Vec::new();
    for (curve, spline) in splines.iter().enumerate() {
        for (index, node) in spline.nodes().iter().enumerate() {
            let Some(at) = spline.report(index) else { continue };
            let rule = match node.tangent {
                Tangent::Corner => "corner",
                Tangent::Handles(_) => "given handles",
                Tangent::Direction(_) if spline.options().rule != Rule::Local => "given",
                Tangent::Direction(_) if at.wedge.is_none() => "given, at an end",
                Tangent::Direction(_) if at.paper_share > 1.0 - 1e-9 => "given, the paper's curve",
                Tangent::Direction(_) if at.paper_share > 0.0 => "given, near the wedge's edge",
                Tangent::Direction(_) => "given, outside the wedge",
                _ if at.wedge.is_none() => "end",
                Tangent::K(_) => "from k",
                _ => "free",
            };
            let [wedge, angle_in, angle_out] =
                [at.wedge, at.angles[0], at.angles[1]].map(|a| a.map(f64::to_degrees));
            rows.push(Joint {
                curve,
                point: index,
                wedge,
                angle_in,
                angle_out,
                k: at.k,
                tangent: rule.into(),
            });
        }
    }
    rows
}

/// The chords, the comb, the handles and a ring at each point, each on a layer of its own.
pub fn marks(splines: &[Spline<DVec3>]) -> Vec<Item<Polyline<DVec3>>> {
    let open = |points: Vec<DVec3>| Polyline { points, closed: false };
    let mut layers = [
        ("chords", [190, 190, 190], Vec::new()),
        ("curvature comb", [140, 185, 225], Vec::new()),
        ("tangents", [210, 40, 40], Vec::new()),
        ("points", [0, 0, 0], Vec::new()),
    ];
    for spline in splines {
        let points = spline.nodes().iter().map(|node| node.position).collect();
        let chords = Polyline { points, closed: spline.options().closed };
        let mean_chord = chords.length() / spline.segments().len() as f64;
        layers[1].2.extend(comb(spline, TOOTH * mean_chord).map(|tooth| open(tooth.to_vec())));
        for [start, leaving, arriving, end] in spline.segments() {
            layers[2].2.extend([open(vec![start, leaving]), open(vec![arriving, end])]);
        }
        for &center in &chords.points {
            let spoke = |i: u8| DVec2::from_angle((30.0 * f64::from(i)).to_radians()).extend(0.0);
            let points = (0..12).map(|i| center + spoke(i) * RING * mean_chord).collect();
            layers[3].2.push(Polyline { points, closed: true });
        }
        layers[0].2.push(chords);
    }
    let items = layers.into_iter().flat_map(|(name, colour, lines)| {
        lines.into_iter().map(move |line| {
            let mut item = Item::new(line, 0);
            (item.layer, item.colour) = (name.into(), Some(colour));
            item
        })
    });
    items.collect()
}

/// Teeth that point away from the centre of curvature. The sharpest fifth are cut to `longest`, or
/// one tight bend would shrink all the others to nothing.
pub fn comb(spline: &Spline<DVec3>, longest: f64) -> impl Iterator<Item = [DVec3; 2]> {
    let segments = spline.segments().len();
    let count = (TEETH * segments).min(MOST_TEETH);
    let parameters = (0..count).map(|i| (i as f64 + 0.5) * segments as f64 / count as f64);
    let teeth: Vec<_> =
        parameters.filter_map(|t| Some((spline.point(t), spline.curvature_vector(t)?))).collect();
    let mut curvatures: Vec<f64> = teeth.iter().map(|(_, bend)| bend.length()).collect();
    curvatures.sort_by(f64::total_cmp);
    // A straight curve's curvature is rounding, which must not be scaled up into view.
    let sharp = curvatures.get(curvatures.len() * 4 / 5).map_or(1.0, |c| c.max(1e-6 / longest));
    teeth
        .into_iter()
        .map(move |(root, bend)| [root, root - (bend / sharp).clamp_length_max(1.0) * longest])
}

pub fn as_curve(mark: &Item<Polyline<DVec3>>) -> Item<Curve<DVec3>> {
    let segments = mark.geometry.chords().map(Segment::bezier).collect();
    mark.with_geometry(Curve { segments, closed: mark.geometry.closed })
}
