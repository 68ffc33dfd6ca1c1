"""An MJCF model for MuJoCo: a tree of bodies in the order of the kernel's steps, and a constraint for each dyad."""

import xml.etree.ElementTree as ET
from itertools import combinations

import numpy as np

from fourbar.arrays import dot
from fourbar.effort import GRAVITY
from fourbar.kernel import GROUND, INPUT, TRACER, Slide
from fourbar.kernel.steps import RPP, RPR, RRP, RRR
from fourbar.loading import ACTUATOR, anchor_names
from optimiser.exports.mujoco_notes import caveats, head_comment
from optimiser.exports.simulation import Simulation
from optimiser.exports.subject import Subject
from optimiser.formatting import palette

_AXIS = (0, -1, 0)  # Our x and y are X and Z, so this is counter-clockwise.
_BAR, _PIN = 0.025, 0.04  # radii, of the size
_HIDDEN = 3  # a group that the viewer does not show
_FAR = 1e6  # of the size: the free length of a spring of no rate, as MuJoCo has no preload
_OVERRUN = 1e-3  # of the travel, so that the jolt of stopping comes after the stroke


def mujoco_file(subject: Subject) -> tuple[bytes, list[str]]:
    """With its warnings."""
    simulation = Simulation.of(subject.design)
    root, warnings = ET.Element("mujoco", model=subject.title), caveats(simulation)
    root.append(ET.Comment(head_comment(simulation, warnings)))
    _add_settings(root, simulation)
    tree = _Tree(root, simulation)
    _add_struts(root, tree, simulation)
    _add_drive(root, tree, simulation)
    ET.indent(root)
    return ET.tostring(root, "utf-8") + b"\n", warnings


def _add(parent: ET.Element, tag: str, **attributes: object) -> ET.Element:
    return ET.SubElement(parent, tag, {key: _text(value) for key, value in attributes.items()})


def _text(value: object) -> str:
    """A complex number is a vector of our plane."""
    if isinstance(value, complex):
        value = value.real, 0, value.imag
    if isinstance(value, tuple | list):
        return " ".join(map(_text, value))
    return value if isinstance(value, str) else f"{value:z.12g}"


def _rgba(colour: str, opacity: float = 1) -> list[float]:
    return [*(round(channel / 255, 3) for channel in bytes.fromhex(colour[1:])), opacity]


def _add_settings(root: ET.Element, simulation: Simulation) -> None:
    step, size = simulation.servo.step, simulation.mechanism.size
    _add(root, "compiler", angle="radian", inertiafromgeom="false")
    # The implicit integrators damp the servo after the loops are solved, which pulls them open.
    gravity = -1j * GRAVITY * simulation.load.gravity
    _add(root, "option", timestep=step, integrator="Euler", gravity=gravity, tolerance=1e-14)
    places = simulation.poses.joints()[:, : len(simulation.machine.topology.points)]
    low, high = (complex(end(places.real), end(places.imag)) for end in (np.min, np.max))
    _add(root, "statistic", center=(low + high) / 2, extent=abs(high - low), meansize=4 * _PIN * size)
    visual = _add(root, "visual")
    _add(visual, "global", azimuth=90, elevation=-10)
    _add(visual, "headlight", ambient=(0.5, 0.5, 0.5))
    _add(_add(root, "asset"), "texture", type="skybox", builtin="flat", rgb1=(1, 1, 1), rgb2=(1, 1, 1), width=8)
    default = _add(root, "default")
    _add(default, "geom", type="capsule", size=_BAR * size, contype=0, conaffinity=0)
    _add(default, "site", size=_PIN * size, rgba=_rgba(palette.INK))
    _add(default, "tendon", width=_BAR * size / 2)
    # As stiff as MuJoCo allows: a time constant of two steps, and the greatest impedance.
    _add(default, "equality", solref=(2 * step, 1), solimp=(0.9999, 0.9999, 0.001))


class _Tree:
    """No body is turned, so that each joint is at 0 at the start. A name of ours has a space or a slash in it."""

    def __init__(self, root: ET.Element, simulation: Simulation) -> None:
        self._simulation, topology = simulation, simulation.machine.topology
        self._places, self._rates = simulation.mechanism.start, simulation.poses.velocities
        self._colours = palette.of_bodies(body.name for body in simulation.mechanism.bodies)
        self._bodies = {GROUND: (_add(_add(root, "worldbody"), "body", name=GROUND), 0j)}
        self._loops = _add(root, "equality")
        self.joints: dict[str, float] = {}
        """By name, the rate of each at the start, per radian of the input."""

        self._hinge(INPUT, topology.body(INPUT).points[0]).set("armature", _text(simulation.rotor))
        for dyad in topology.dyads:
            if isinstance(dyad, RRR):
                for body, pin in zip(dyad.pair, dyad.outer, strict=True):
                    self._hinge(body.name, pin)
                self._close(dyad.middle, dyad.pair[1].name, dyad.middle)
            elif isinstance(dyad, RRP | RPR):
                self._hinge(dyad.body.name, dyad.outer)
            elif isinstance(dyad, RPP):
                pins = {guide.point for guide in dyad.guides}
                frame = next(name for name in self._bodies if pins <= set(topology.body(name).points))
                self._slide(self._body(dyad.body.name, frame, dyad.body.points[0]), dyad.guides[0], -1)
        for slide in simulation.blocks:
            self._block(slide)
        for point, carrier in topology.carriers.items():
            self.site(point, carrier, self._places[point], **{"rgba": _rgba(palette.STROKE)} if point == TRACER else {})
        self._flesh_out()

    def site(self, name: str, body: str, place: complex, **looks: object) -> str:
        element, origin = self._bodies[body]
        _add(element, "site", name=name, pos=place - origin, **looks)
        return name

    def _body(self, name: str, parent: str, point: str) -> ET.Element:
        (element, origin), place = self._bodies[parent], self._places[point]
        body = _add(element, "body", name="world body" if name == "world" else name, pos=place - origin)  # It is taken.
        self._bodies[name] = body, place
        return body

    def _hinge(self, body: str, point: str) -> ET.Element:
        parent = self._simulation.machine.topology.carriers[point]
        name = f"{point}/{body}" if point in self.joints else point
        self.joints[name] = np.ravel(self._rates.angular(body) - self._rates.angular(parent))[0]
        return _add(self._body(body, parent, point), "joint", name=name, axis=_AXIS)

    def _slide(self, body: ET.Element, slide: Slide, way: int) -> None:
        """`way` is 1 if the body goes with the pin, and -1 if with the slot."""
        poses, name = self._simulation.poses, f"{slide.point} slide"
        along = slide.direction(self._simulation.machine.start)
        sliding = self._rates.of(slide.point) - self._rates.at(slide.body, poses[slide.point])
        self.joints[name] = dot(along, sliding)[0]
        _add(body, "joint", name=name, type="slide", axis=way * along.item())

    def _block(self, slide: Slide) -> None:
        name, simulation = f"{slide.point} block", self._simulation
        block = self._body(name, slide.body, slide.point)
        self._slide(block, slide, 1)
        self._close(slide.point, name, f"{slide.point} slide")
        block.set("gravcomp", "1")
        _add(block, "inertial", pos=0j, mass=simulation.nominal, diaginertia=[simulation.nominal_inertia] * 3)
        half = 1.5 * _PIN * simulation.mechanism.size
        ahead = half * slide.direction(simulation.machine.start).item()
        _add(block, "geom", type="box", size=0.6 * half, fromto=(-ahead, ahead), rgba=_rgba(palette.MUTED))

    def _close(self, point: str, body: str, name: str) -> None:
        """Pins this body to the one that carries the point."""
        site = self.site(f"{point}/{body}", body, self._places[point], group=_HIDDEN)
        _add(self._loops, "connect", name=name, site1=point, site2=site)

    def _flesh_out(self) -> None:
        simulation, places = self._simulation, self._places
        for body in simulation.mechanism.bodies:
            (element, origin), colour = self._bodies[body.name], self._colours[body.name]
            if mass := simulation.masses.get(body.name):
                centre = simulation.machine.poses.carried(body.name, mass.centre).item()
                _add(element, "inertial", pos=centre - origin, mass=mass.mass, diaginertia=[mass.inertia] * 3)
                element.attrib |= {} if body.name in simulation.given else {"gravcomp": "1"}
            arms = [(body.points[0], ends[0]) for ends in body.slots.values()]
            for tail, head in dict.fromkeys([*combinations(body.points, 2), *body.slots.values(), *arms]):
                if abs(places[head] - places[tail]) > _BAR * simulation.mechanism.size:
                    ends = places[tail] - origin, places[head] - origin
                    _add(element, "geom", fromto=ends, rgba=_rgba(colour, 1 if mass else 0.3))


def _add_struts(root: ET.Element, tree: _Tree, simulation: Simulation) -> None:
    tendons = _add(root, "tendon")
    for name, strut in simulation.load.struts.items():
        colour = palette.STROKE if name == ACTUATOR else palette.ALLOWED
        tendon = _add(tendons, "spatial", name=name, rgba=_rgba(colour))
        if rate := max(float(strut.rate), abs(float(strut.preload)) / (_FAR * simulation.mechanism.size)):
            free = _text(strut.preload / rate)  # MuJoCo takes -1 for the length at the start.
            tendon.attrib |= {"stiffness": _text(rate), "springlength": "-1.000000001" if free == "-1" else free}
        anchors = strut.anchors(simulation.machine.poses)
        for site, body, place in zip(anchor_names(name), (GROUND, strut.body), anchors, strict=True):
            _add(tendon, "site", site=tree.site(site, body, place.item()))


def _add_drive(root: ET.Element, tree: _Tree, simulation: Simulation) -> None:
    """One kind of servo for every drive: its control is a speed, whose integral is where it is to be."""
    load, (stiffness, damping, _), start = simulation.load, simulation.servo, simulation.machine.poses
    pushed = {"site": TRACER, "refsite": tree.site("tracer start", GROUND, start.tracer.item(), group=_HIDDEN)}
    pivot, length = simulation.machine.topology.body(INPUT).points[0], 0.0
    through: dict[str, object] = {"joint": pivot, "gear": simulation.lever[0]}
    if simulation.drive == "hand":
        through = {**pushed, "gear": (simulation.chord, 0j)}
    elif simulation.drive == ACTUATOR and load.actuator:
        through, length = {"tendon": ACTUATOR}, load.actuator.length(start).item()
    speed, (first, last) = simulation.travel / simulation.time, simulation.effort[[0, -1]] / stiffness
    if not simulation.mechanism.crank:
        through |= {"actlimited": "true", "actrange": sorted([first, simulation.travel * (1 + _OVERRUN) + last])}
    most = 2 * np.abs(simulation.speeds if load.stroke_time else speed).max()
    through |= {"ctrllimited": "false", "ctrlrange": (-most, most)}  # for the viewer's slider
    servo = {"dyntype": "integrator", "gainprm": stiffness, "biasprm": (stiffness * length, -stiffness, -damping)}
    actuators = _add(root, "actuator")
    _add(actuators, "general", name="drive", **through, biastype="affine", **servo)
    if size := abs(load.force):
        _add(actuators, "general", name="load", **pushed, gear=(load.force / size, 0j), biastype="affine", biasprm=size)

    sensors = _add(root, "sensor")
    _add(sensors, "actuatorfrc", name="effort", actuator="drive")
    _add(sensors, "jointpos", name="input", joint=pivot)
    _add(sensors, "framepos", name=TRACER, objtype="site", objname=TRACER)

    keys = _add(root, "keyframe")
    # MuJoCo numbers the joints depth first, which is their order in the file.
    rates = [tree.joints[joint.attrib["name"]] * speed / simulation.lever[0] for joint in root.iter("joint")]
    controls = [speed, *[0] * bool(load.force)]
    _add(keys, "key", name="run", qvel=rates, act=first + speed * damping / stiffness, ctrl=controls)
    _add(keys, "key", name="rest", act=first)
    custom = _add(root, "custom")
    _add(custom, "numeric", name="time", data=simulation.time)
    if load.stroke_time:
        _add(custom, "numeric", name="speeds", data=simulation.speeds.tolist())
