//! Clearing away the specks and pockets that patches leave where they cross the surface.

use crate::mesh::shell::{measure, shells};
use crate::mesh::surface::Surface;
use crate::ops::solid::Solid;
use crate::{Error, RegularizeOptions};

/// A crumb has less than this share of the solid's volume.
const SMALL: f64 = 1e-4;

/// A solid, and the source of each of its triangles.
type Sourced = (Solid, Vec<Option<u32>>);

/// The solid without its small pieces that are all patch, and with its small cavities filled if a
/// patch helped to close them. `sources` are none for a patch. None if there are no such crumbs.
/// If it `has_walls`, a small piece may be one of them, and stays.
pub fn without_crumbs(
    solid: &Solid,
    sources: &[Option<u32>],
    has_walls: bool,
    options: &RegularizeOptions,
) -> Result<Option<Sourced>, Error> {
    let (mesh, shells) = (solid.mesh(), shells(solid.mesh()));
    let most = SMALL * mesh.volume();
    let is_crumb = |shell: &&[u32]| {
        let added = shell.iter().filter(|&&triangle| sources[triangle as usize].is_none()).count();
        let volume = if added > 0 { measure(mesh, shell).0 } else { f64::MAX };
        volume.abs() < most && (volume < 0.0 || added == shell.len() && !has_walls)
    };
    let crumbs: Vec<&[u32]> = shells.lists().filter(is_crumb).collect();
    if crumbs.is_empty() {
        return Ok(None);
    }
    let mut surface = Surface::new(mesh.clone());
    crumbs.into_iter().for_each(|shell| surface.erase(shell));
    surface.compact();
    // A cavity may have held an island.
    let (solid, kept, _) = Solid::facing_as_given(&surface.mesh, options)?;
    let sources = kept
        .into_iter()
        .map(|triangle| sources[surface.sources[triangle as usize] as usize])
        .collect();
    Ok(Some((solid, sources)))
}
