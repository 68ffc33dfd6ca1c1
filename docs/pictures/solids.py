"""Remake docs/images/solids.png from exported files. It needs the test extra. Run: python docs/pictures/solids.py"""

import tempfile
from pathlib import Path

import numpy as np
import trimesh
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb

import optimiser
from optimiser.formatting import palette
from optimiser.plot import save_figure, style
from problems import read_problem

DOCS = Path(__file__).parents[1]
VIEW = trimesh.transformations.euler_matrix(-0.85, 0, 0.3, "rxyz")[:3, :3]
COLOURS = palette.of_bodies(("ground", "input", "follower", "coupler", "level_link", "platform"))


def draw(ax, path):
    """Parts from the back to the front, each with its sides before its face, as the view is from above."""
    meshes = trimesh.load(path, force="scene").geometry
    for name, mesh in sorted(meshes.items(), key=lambda item: item[1].bounds[1, 2]):
        colour = COLOURS.get(name.split()[0], palette.STROKE if name.endswith(" pin") else palette.CURVE)
        normals, seen = mesh.face_normals @ VIEW.T, (mesh.face_normals @ VIEW.T)[:, 2] > 0
        # Once assembled, only a pin's head is seen.
        seen &= (
            (mesh.triangles[..., 2].min(axis=1) > mesh.bounds[1, 2] - 1) | ("flat" in path.name) | (name[-4:] != " pin")
        )
        order = np.flatnonzero(seen)[np.argsort(mesh.triangles_center[seen, 2])]
        shades = np.outer(0.5 + 0.5 * np.abs(normals[order] @ [0.3, 0.55, 0.78]), to_rgb(colour))
        ax.add_collection(PolyCollection((mesh.triangles[order] @ VIEW.T)[..., :2], color=shades, linewidth=0.3))
    ax.autoscale_view()
    ax.set_aspect("equal")
    ax.set_axis_off()


if __name__ == "__main__":
    linkage = {"ground": 60, "input": 30, "coupler": 75, "follower": 75, "along": 150, "input_angle": 130}
    problem = read_problem({"drive": "crank", "level": True, "linkage": linkage | {"input_turn": 100}})
    sheet = style.new_figure(10, 3.8)
    with tempfile.TemporaryDirectory() as folder:
        for ax, name in zip(sheet.subplots(1, 2), ("assembled.3mf", "flat.3mf"), strict=True):
            optimiser.export(problem, Path(folder, name), parts_only="flat" in name)
            draw(ax, Path(folder, name))
    save_figure(sheet, DOCS / "images" / "solids.png", dpi=100, force=True)
