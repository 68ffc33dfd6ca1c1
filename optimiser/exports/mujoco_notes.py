"""The words of a MuJoCo model: how to run it, and where it differs from the design."""

from textwrap import fill, indent

import numpy as np

from fourbar.arrays import dot
from fourbar.kernel import TRACER
from optimiser.exports.simulation import Simulation
from optimiser.formatting.figures import degrees, figure

_ASLANT = 0.99  # the cosine between a push and its path, below which the two forces differ
_DEAD = 0.9999  # the cosine of a transmission angle

_FRAME = """A planar linkage at the start of its stroke, in metres, kilograms, seconds and radians. Its x is X here, and
its y is Z, which is up. A hinge turns about -Y, so counter-clockwise as drawn is positive. Every joint is at 0 at the
start. The joints have no friction or damping, and nothing collides. Only the inertias about Y are the design's."""
_DRIVES = {
    "motor": """a motor on the input. Its control is a speed in rad/s, and the sensor "effort" is its torque in N m,
both positive along the stroke.""",
    "actuator": """the design's, on the tendon "actuator". Its control is the speed in m/s at which it lengthens, and
the sensor "effort" is its push in N.""",
    "hand": """a push at the tracer, along the chord of the stroke. Its control is a speed that way in m/s, and the
sensor "effort" is its force in N.""",
}
_SERVO = """It is a stiff servo, and takes about 1% of the run to settle. Its gains and the stiffness of the loops suit
this timestep, this integrator and these masses. The keyframe "rest" holds the linkage still, and "run" sets the drive
going steadily:"""
_LOAD = """The actuator "load" is the constant force at the tracer. Its control adds to that, in N."""
_SCRIPT = """import mujoco, numpy
model = mujoco.MjModel.from_xml_path(path)
data = mujoco.MjData(model)
mujoco.mj_resetDataKeyframe(model, data, model.key("{key}").id)
time = model.numeric("time").data[0]
{before}while data.time < time:
{each}    mujoco.mj_step(model, data)
    print(data.time, data.sensor("input").data[0], data.sensor("effort").data[0], *data.sensor("tracer").data)"""
_TIMED = {
    "key": "rest",
    "before": 'speeds = model.numeric("speeds").data\ntimes = numpy.linspace(0, time, len(speeds))\n',
    "each": "    data.ctrl[0] = numpy.interp(data.time, times, speeds)\n",
}


def head_comment(simulation: Simulation, warnings: list[str]) -> str:
    load, time = simulation.load, figure(simulation.time)
    run = f"a cycle takes {time} s." if simulation.mechanism.crank else f"it stops just past the end, after {time} s."
    if not load.is_paced:
        run += " That pace is nominal, as the design's forces are static; to show less inertia, go slower."
    script = _SCRIPT.format_map(_TIMED if load.stroke_time else {"key": "run", "before": "", "each": ""})
    how = "from rest to rest, by the cycloidal law of the design's figures" if load.stroke_time else "and read it"
    paragraphs = [
        _FRAME,
        f'The actuator "drive" is {_DRIVES[simulation.drive]} {_SERVO} {run}',
        *[_LOAD] * bool(load.force),
        *warnings,
        f"To run the file at `path` {how}:",
    ]
    text = "\n\n".join([*(fill(each, 114) for each in paragraphs), indent(script, "  ")])
    # A user's name may have two hyphens together, which would end a comment.
    return "\n" + indent(text.replace("--", "- ").replace("--", "- "), "    ") + "\n  "


def caveats(simulation: Simulation) -> list[str]:
    return [*_made_up(simulation), *_left_out(simulation)]


def _made_up(simulation: Simulation) -> list[str]:
    given, found = simulation.given, []
    massless = [body for body in simulation.masses if body not in given]
    massless += [f"the block at {slide.point}" for slide in simulation.blocks]
    if massless:
        remedy = "; give a link_weight under [load], or [linkage.masses]" * (len(given) < len(simulation.masses))
        found.append(
            f"MuJoCo needs a mass for every body, so these have a nominal {figure(simulation.nominal)} kg each, "
            f"with no weight: {', '.join(massless)}{remedy}."
        )
    if points := [body for body, mass in given.items() if not mass.inertia]:
        inertia = figure(simulation.nominal_inertia, 2)
        found.append(f"MuJoCo takes no point masses, so these have a nominal {inertia} kg·m²: {', '.join(points)}.")
    if simulation.rotor:
        found.append(
            f"In some poses the drive meets too little inertia for a stiff servo, so the input's joint has an armature "
            f"of {figure(simulation.rotor)} kg·m², which takes no torque at a steady speed."
        )
    return found


def _left_out(simulation: Simulation) -> list[str]:
    load, mechanism, poses, found = simulation.load, simulation.mechanism, simulation.poses, []
    if load.force and load.force_during == "stroke" and abs(mechanism.input_turn) < abs(mechanism.whole_turn):
        found.append(
            "In MuJoCo the force at the tracer acts all the way round, not only on the stroke; to lift it, set the "
            f'control of "load" to {figure(-abs(load.force), 6)} after {degrees(abs(mechanism.input_turn))} of a cycle.'
        )
    if simulation.asked == "slider":
        found.append("In MuJoCo a motor drives the input, and not a push at the slider, so its joints' forces differ.")
    elif simulation.drive != simulation.asked:
        push = "the actuator" if simulation.asked == "actuator" else "a push in one direction at the tracer"
        found.append(f"In MuJoCo a motor drives the input, as {push} has next to no leverage in part of the stroke.")
    elif simulation.drive == "hand":
        cosine = dot(np.array(simulation.chord), np.sign(poses.velocities.of(TRACER))).min()
        if cosine < _ASLANT:
            found.append(
                f"In MuJoCo the push keeps one direction, up to {degrees(np.degrees(np.arccos(cosine)), 0)} off the "
                "tracer's path; multiply it by the cosine of that angle, in each pose, for the hand_force."
            )
    dyads = mechanism.machine.topology.dyads
    if any(np.abs(dyad.cosine(mechanism.machine.start, poses.tracks)).max() > _DEAD for dyad in dyads):
        found.append(
            "The linkage meets a dead centre or a change point, where MuJoCo's effort may leap, and it may jam or take "
            "another branch."
        )
    return found
