//! What all commands share.

use crate::sandbox::Sandbox;

#[test]
fn bad_usage_exits_with_2() {
    assert_eq!(Sandbox::new().run("mesh polish part.stl").code, 2);
}
