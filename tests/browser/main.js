// The browser tests, in one process so that they share one browser and run one at a time.

import "./curve.test.js";
import "./morph.test.js";
import "./mesh.test.js";
import "./volume.test.js";
import "./typing.test.js";
import "./work.test.js";
import "./saving.test.js";
