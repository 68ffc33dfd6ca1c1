"""Remake docs/images/solids.png from exported files. It needs the test extra. Run: python docs/pictures/solids.py"""

import tempfile
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import trimesh
from matplotlib.colors import to_rgb
from PIL import Image

import optimiser
from problems import read_problem

DOCS = Path(__file__).parents[1]
TOY = {
    "drive": "crank",
    "linkage": {
        "ground": 60,
        "input": 24,
        "coupler": 72,
        "follower": 72,
        "along": 130,
        "across": 20,
        "input_angle": 130,
    },
    "parts": {"joint": "M3", "mounting": ["M4", "NEMA 17"]},
}


def picture(path, tilt=-0.9, turn=0.3, pixels=1000):
    """A 3MF from above, drawn with a depth buffer."""
    with zipfile.ZipFile(path) as archive:
        bases = ElementTree.fromstring(archive.read("3D/3dmodel.model")).iterfind(".//{*}base")
    colours = {base.get("name"): np.array(to_rgb(base.get("displaycolor"))) for base in bases}
    view = trimesh.transformations.euler_matrix(tilt, 0, turn, "rxyz")[:3, :3]
    meshes = trimesh.load(path, force="scene").geometry
    every = np.vstack([mesh.vertices for mesh in meshes.values()]) @ view.T
    scale, low = (pixels - 20) / np.ptp(every[:, :2], axis=0).max(), every.min(axis=0)
    width, height = (np.ptp(every[:, :2], axis=0) * scale + 20).astype(int)
    image, depths = np.ones((height, width, 3)), np.full((height, width), -np.inf)
    for name, mesh in meshes.items():
        for corners, normal in zip(
            (mesh.triangles @ view.T - low) * scale + 10, mesh.face_normals @ view.T, strict=True
        ):
            if normal[2] < 1e-6:
                continue
            (left, bottom), (right, top) = (
                corners[:, :2].min(axis=0).astype(int),
                corners[:, :2].max(axis=0).astype(int),
            )
            y, x = np.mgrid[bottom : top + 1, left : right + 1]
            weights = np.dstack([x, y, np.ones(x.shape)]) @ np.linalg.pinv(np.c_[corners[:, :2], np.ones(3)])
            seen = (weights.min(axis=-1) > -1e-6) & (weights @ corners[:, 2] > depths[y, x])
            depths[y[seen], x[seen]] = weights[seen] @ corners[:, 2]
            image[y[seen], x[seen]] = colours[name] * (0.5 + 0.5 * abs(normal @ [0.3, 0.55, 0.78]))
    return Image.fromarray((255 * image[::-1]).astype(np.uint8))


if __name__ == "__main__":
    sheet = Image.new("RGB", (2000, 760), "white")
    with tempfile.TemporaryDirectory() as folder:
        for left, flat in ((0, False), (1000, True)):
            optimiser.export(read_problem(TOY), Path(folder, "a.3mf"), parts_only=flat)
            drawn = picture(Path(folder, "a.3mf"), pixels=950)
            drawn.thumbnail((950, 760))
            sheet.paste(drawn, (left + (1000 - drawn.width) // 2, (760 - drawn.height) // 2))
    sheet.resize((1000, 380), Image.Resampling.LANCZOS).save(DOCS / "images" / "solids.png", optimize=True)
