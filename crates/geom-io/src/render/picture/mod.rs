//! Shaded, anti-aliased pictures of triangle meshes and lines, in parallel projection.
//!
//! ```
//! use geom_core::{DVec3, TriangleMesh};
//! use geom_io::picture::{Paint, Scene, View};
//!
//! let brick = TriangleMesh::cuboid(DVec3::ZERO, DVec3::ONE);
//! let mut scene = Scene::default();
//! scene.add_mesh(&brick, Paint::Plain([120, 160, 210]), 1.0);
//! assert_eq!(scene.render(&View::new(DVec3::ONE, [64, 48]))?.size(), [64, 48]);
//! # Ok::<(), geom_io::Error>(())
//! ```

mod axes;
mod canvas;
mod lettering;
mod scale;
mod shading;

pub use axes::Axes;
pub use scale::ColourScale;

use crate::Error;
use crate::image::Image;
use canvas::{Canvas, Corner};
use geom_core::{DVec2, DVec3, Polyline, TriangleMesh};

/// The longest side of a picture, in pixels.
const MAX_SIDE: usize = 8192;

/// How a mesh or a line is coloured.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Paint<'a> {
    /// Red, green and blue.
    Plain([u8; 3]),
    /// One value a vertex, shown through the scene's [`ColourScale`].
    Values(&'a [f64]),
}

/// From where a scene is seen. It is scaled to fill the picture.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
#[non_exhaustive]
pub struct View {
    /// The direction from the scene to the eye.
    pub direction: DVec3,
    /// The direction that points up; z by default, or y for a view along z.
    pub up: DVec3,
    /// Width and height in pixels.
    pub size: [usize; 2],
    /// The corners of a box to frame in place of the whole scene.
    pub frame: Option<[DVec3; 2]>,
    /// Whether surfaces are lit and outlined. Without that they have exactly their colours.
    pub shaded: bool,
}

geom_core::setters!(View {
    with_direction(direction: DVec3),
    with_up(up: DVec3),
    with_size(size: [usize; 2]),
    with_frame(frame: impl Into<Option<[DVec3; 2]>>),
    with_shaded(shaded: bool),
});

impl View {
    /// A shaded view from `direction`, with z up.
    pub fn new(direction: DVec3, size: [usize; 2]) -> Self {
        Self { direction, up: DVec3::Z, size, frame: None, shaded: true }
    }

    /// Unit vectors to the right, up and to the eye.
    fn axes(&self) -> Option<[DVec3; 3]> {
        let eye = self.direction.try_normalize()?;
        let mut ups = [self.up, DVec3::Y, DVec3::Z].into_iter();
        let right = ups.find_map(|up| up.cross(eye).try_normalize())?;
        Some([right, eye.cross(right), eye])
    }
}

impl Default for View {
    fn default() -> Self {
        Self::new(DVec3::new(1.0, -1.6, 1.1), [800, 600])
    }
}

/// What is to be drawn, on white.
#[derive(Clone, Debug, Default)]
pub struct Scene<'a> {
    meshes: Vec<(&'a TriangleMesh, Paint<'a>, f64)>,
    lines: Vec<(&'a Polyline<DVec3>, Paint<'a>, f64)>,
    scale: Option<ColourScale>,
    axes: Option<Axes>,
}

impl<'a> Scene<'a> {
    /// Adds a surface, seen from both sides. With an `opacity` under 1 it tints what lies behind.
    pub fn add_mesh(&mut self, mesh: &'a TriangleMesh, paint: Paint<'a>, opacity: f64) {
        self.meshes.push((mesh, paint, opacity));
    }

    /// Adds a line `width` pixels wide. A line of one point is a dot.
    pub fn add_line(&mut self, line: &'a Polyline<DVec3>, paint: Paint<'a>, width: f64) {
        self.lines.push((line, paint, width));
    }

    /// Sets the scale for [`Paint::Values`], which is drawn at the right.
    pub fn set_scale(&mut self, scale: ColourScale) {
        self.scale = Some(scale);
    }

    /// Adds axes to the picture.
    pub fn set_axes(&mut self, axes: Axes) {
        self.axes = Some(axes);
    }

    /// Draws the scene. Points that are not finite are left out.
    pub fn render(&self, view: &View) -> Result<Image, Error> {
        let no_direction = || Error::Invalid("the view direction has no length".into());
        let axes = view.axes().ok_or_else(no_direction)?;
        if view.size.iter().any(|side| !(1..=MAX_SIDE).contains(side)) {
            return Err(Error::Invalid(format!("a picture has 1 to {MAX_SIDE} pixels a side")));
        }
        let mut canvas = Canvas::new(view.size);
        let turn = |p: DVec3| DVec3::new(p.dot(axes[0]), -p.dot(axes[1]), p.dot(axes[2]));
        let reserved = self.scale.as_ref().map_or(0.0, |_| ColourScale::width(&canvas));
        let margins = self.axes.as_ref().map_or(DVec2::ZERO, |axes| axes.margins(&canvas));
        let room = canvas.size() - DVec2::new(reserved, 0.0) - margins * DVec2::new(1.0, 1.4);
        let centre = (0.5 * room + margins * DVec2::new(1.0, 0.4)).extend(0.0);
        let [low, high] = self.extent(view, turn);
        let zoom = 0.92 * (room / (high - low).truncate()).min_element();
        let zoom = if zoom.is_finite() { zoom } else { 1.0 };
        let place = |p: DVec3| (turn(p) - 0.5 * (low + high)) * zoom + centre;
        let colour = |paint: Paint, value: f64| match (paint, &self.scale) {
            (Paint::Plain(colour), _) => DVec3::from(colour.map(f64::from)),
            (_, Some(scale)) => scale.blend(value),
            _ => scale::MISSING,
        };
        let value = |paint: Paint, vertex: usize| match paint {
            Paint::Values(values) => values.get(vertex).copied().unwrap_or(f64::NAN),
            Paint::Plain(_) => 0.0,
        };
        let draw_meshes = |canvas: &mut Canvas, opaque: bool| {
            for &(mesh, paint, opacity) in self.meshes.iter().filter(|m| (m.2 >= 1.0) == opaque) {
                for (triangle, normals) in shading::corner_normals(mesh) {
                    let corners = [0, 1, 2].map(|at| Corner {
                        place: place(mesh.vertices[triangle[at]]),
                        normal: turn(normals[at]),
                        value: value(paint, triangle[at]),
                    });
                    canvas.triangle(corners, opacity, |value, normal| match view.shaded {
                        true => shading::lit(colour(paint, value), normal),
                        false => colour(paint, value),
                    });
                }
            }
        };
        draw_meshes(&mut canvas, true);
        if view.shaded {
            canvas.outline();
        }
        for &(line, paint, width) in &self.lines {
            let count = line.points.len();
            for from in 0..if line.closed || count < 2 { count } else { count - 1 } {
                let ends = [from, (from + 1) % count];
                let colours = ends.map(|at| colour(paint, value(paint, at)));
                canvas.line(ends.map(|at| place(line.points[at])), colours, width);
            }
        }
        draw_meshes(&mut canvas, false);
        if let Some(scale) = &self.scale {
            scale.draw(&mut canvas);
        }
        if let Some(axes) = &self.axes {
            axes.draw(
                &mut canvas,
                [-0.5, 0.5].map(|side| (centre + side * zoom * (high - low)).truncate()),
                turn,
            );
        }
        Image::from_rgba(view.size[0], view.size[1], &canvas.into_rgba())
    }

    /// The box, in turned coordinates, that is to fill the picture.
    fn extent(&self, view: &View, turn: impl Fn(DVec3) -> DVec3) -> [DVec3; 2] {
        let framed = view.frame.map(|[low, high]| TriangleMesh::cuboid(low, high).vertices);
        let surfaces = self.meshes.iter().flat_map(|(mesh, ..)| mesh.corners().flatten());
        let all = surfaces.chain(self.lines.iter().flat_map(|(line, ..)| line.points.clone()));
        let points = all.filter(|_| framed.is_none()).chain(framed.iter().flatten().copied());
        let boxes = points.filter(|p| p.is_finite()).map(|p| [turn(p); 2]);
        boxes.reduce(geom_core::bounds::join).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nearer_surface_hides_the_farther() {
        let near = TriangleMesh::cuboid(DVec3::new(1.0, 1.0, 5.0), DVec3::new(2.0, 2.0, 6.0));
        let far = TriangleMesh::cuboid(DVec3::ZERO, DVec3::splat(3.0));
        let mut scene = Scene::default();
        scene.add_mesh(&near, Paint::Plain([255, 0, 0]), 1.0);
        scene.add_mesh(&far, Paint::Plain([0, 0, 255]), 1.0);
        let view = View { shaded: false, ..View::new(DVec3::Z, [60, 30]) };
        let pixels = scene.render(&view).unwrap().to_rgba();
        let at = |x: usize| &pixels[4 * (15 * 60 + x)..][..3];
        assert_eq!([at(30), at(20), at(2)], [[255, 0, 0], [0, 0, 255], [255; 3]]);
    }
}
