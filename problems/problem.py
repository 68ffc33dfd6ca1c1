"""A problem as a whole: what its keys mean together."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, Self

from pydantic import PrivateAttr, ValidationInfo, model_validator

from fourbar import Line
from fourbar.kernel import GROUND, TRACER, Machine, Topology
from fourbar.loading import Loading, anchor_names
from fourbar.motion import DIMENSIONS, LENGTHS
from fourbar.topologies import FOUR_BAR, WATT_OUTPUT, on_four_bar
from objectives import MEASURES, Conditions, Measure
from objectives.custom import own_name
from objectives.goals import LINE, DrawnPath, FromSlide, Goal, MotionGoal, PosesGoal
from objectives.table import STROKE_LOADS, applicable
from problems import capacity, consistency, defaults, loading, making, mechanisms
from problems.errors import within
from problems.existing import NO_TRACER
from problems.fencing import body_fences, fences
from problems.keys import Keys, goal_in
from problems.lineless import motion_asked, speaks_of_a_line
from problems.parts import Parts
from problems.refit import Refit
from problems.regions import Box, Region
from problems.tables import Build
from problems.targets import Target

_TRADED = ("transmission", "size")
_USUAL: Mapping[str, Mapping[str, object]] = {  # by kind of goal
    "line": {},
    "path": {"name": "Path linkage"},
    "poses": {"name": "Guiding linkage"},
    "function": {"name": "Function linkage"},
    "dwell": {"name": "Dwell linkage", "drive": "crank"},
    "motion": {"name": "Linkage"},
}


class Problem(Keys):
    """What a linkage must do. Lengths are in `unit`, angles in degrees and forces in newtons."""

    _own_measures: tuple[Measure, ...] = PrivateAttr(())
    _eased: dict[str, float] = PrivateAttr(default_factory=dict)
    _stroke_loads: bool = PrivateAttr(False)
    _held: dict[str, complex] = PrivateAttr(default_factory=dict)
    _kept_line: Line | None = PrivateAttr(None)
    _topology: Topology | None = PrivateAttr(None)
    _joints: tuple[str, ...] = PrivateAttr(())
    _likely_width: float | None = PrivateAttr(None)  # settled once, as the search makes copies at other scales
    _motion: MotionGoal | None = PrivateAttr(None)  # settled once, as the search makes copies with other targets

    @property
    def goal(self) -> Goal:
        """Its path, poses, function, dwell or motion, or else a straight line; but a held linkage need not draw one."""
        goal, linkage = goal_in(vars(self)), self.linkage
        if goal == LINE and linkage and linkage.is_held and not speaks_of_a_line(self) and (machine := self.machine):
            return DrawnPath.of(machine, linkage.input_turn or 0.0)
        return goal if self._motion is None else self._motion

    @property
    def holds_linkage(self) -> bool:
        """Whether it asks only for a spring or an actuator, on its [linkage] as that is."""
        return bool(self.linkage and self.linkage.is_held)

    @property
    def new_loading(self) -> Loading | None:
        """Of the designs that it asks for, before any strut of theirs has been placed."""
        return loading.new_loading(self)

    @property
    def as_read(self) -> str | None:
        """A line that says what was read from its file of points; None if it had none."""
        table = self.path or self.poses or self.function
        return table.as_read(self.unit) if table else None

    @property
    def deviation(self) -> str:
        """The name of the measure that says how well the line or the goal is followed."""
        return self.goal.deviation

    @property
    def conditions(self) -> Conditions:
        """What its strokes are measured under. The load has any masses and struts of its [linkage]."""
        limits, goal = defaults.work_out(self.unhidden), self.goal
        most = {name: target.max for name, target in limits.targets.items()}
        if isinstance(goal, PosesGoal):
            goal = replace(goal, lever=limits.lever, max_angle_deviation=most.get("angle_deviation") or 180.0)
        return Conditions(
            drive=self.drive,
            line=self.line.to_line() if self.line else None,
            tolerance=self.workmanship.tolerance,
            load=loading.own_loading(self),
            clearance=self.workmanship.clearance,
            max_deviation=most.get(goal.deviation),
            line_length=self.line.length if self.line else None,
            return_side=self.return_side,
            goal=goal,
            level=self.level,
            fences=tuple(fences(self, limits.scale)),
            body_fences=tuple(body_fences(self)),
            times_swing="swing" in self.named,
            link_width=self.link_width or 0.0,
            motor_radius=making.motor_radius(self),
        )

    @property
    def joints(self) -> tuple[str, ...]:
        """The names of all that its designs, or its [linkage], may have."""
        return self._joints

    @property
    def link_width(self) -> float | None:
        """As [parts] gives it or its hardware needs; or a likely one, if the links must have a mass."""
        return self.parts.width(self.joints, self.unit) or self._likely_width

    @property
    def workmanship(self) -> Build:
        """Its [build]; or where that is silent, the slack of its [parts], and holes that are placed to half of that."""
        build = self.build
        if build.clearance is not None or (slack := self.parts.slack(self.joints, self.unit)) is None:
            return build
        return build.model_copy(update={"clearance": slack, "tolerance": build.tolerance or slack / 2 or None})

    @property
    def measures(self) -> Mapping[str, Measure]:
        """Those that apply to any of its topologies, a pipeline's own included, in the order of the table."""
        asked = [MEASURES["torque"]] if "torque" in (*self.objectives, *self.targets) and self.drive == "tracer" else []
        saved = STROKE_LOADS if self._stroke_loads else ()
        extra, topologies = (*asked, *saved, *self._own_measures), [FOUR_BAR] if self.level else self.topologies
        conditions = replace(self.conditions, load=self.new_loading)
        return {measure.name: measure for measure in applicable(conditions, extra, *topologies)}

    @property
    def own_measures(self) -> tuple[Measure, ...]:
        """A pipeline's, whether or not they apply."""
        return self._own_measures

    @property
    def hides(self) -> list[str]:
        """The built-in names that its own measures have taken."""
        return [each.name for each in self._own_measures if each.name in (*MEASURES, "input_angle")]

    @property
    def unhidden(self) -> Self:
        """The same problem, in which every built-in name has its built-in meaning."""
        return self.renamed({name: own_name(name) for name in self.hides}) if self.hides else self

    def with_measures(self, own: Iterable[Measure]) -> Self:
        """The same problem, with these in place of its own."""
        copy = self.model_copy()
        copy._own_measures = tuple(own)
        return copy

    def renamed(self, names: Mapping[str, str]) -> Self:
        """The same problem, with new names for these of its own measures."""
        copy = self.with_measures(replace(it, name=names.get(it.name, it.name)) for it in self._own_measures)
        copy.__dict__.update(  # model_copy's own update would count the objectives as written
            objectives=tuple(names.get(name, name) for name in self.objectives),
            targets={names.get(name, name): target for name, target in self.targets.items()},
        )
        return copy

    @property
    def is_placed(self) -> bool:
        """Whether a line, points, a region or a refit ties the linkage to the user's coordinates."""
        refitted = self.linkage and self.linkage.vary
        return bool(self.line or self.goal.has_place or self.space.regions or self.homes or self.berths or refitted)

    @property
    def fits_its_line(self) -> bool:
        """Whether it asks for a straight stroke along any line, so that each design is measured from its own best."""
        return self.goal == LINE and self.line is None

    @property
    def homes(self) -> dict[str, tuple[Region, tuple[str, ...]]]:
        """By key, each region that holds pivots, or a pin at the start, and their names."""
        space, topology = self.space, self.topology
        ground = topology.body(GROUND).points[: 2 if on_four_bar(topology) else None]
        found = {
            "space.ground_a": (space.ground_a, ("ground_a",)),
            "space.ground_b": (space.ground_b, ("ground_b",)),
            "space.pivots": (space.pivots, ground),
        }
        homes = {key: (region, pivots) for key, (region, pivots) in found.items() if region and pivots[0] in ground}
        pins = (pin for pin in ("pin_a", "pin_b") if pin in topology.points)
        homes |= {f"space.{pin}": (region, (pin,)) for pin in pins if (region := getattr(space, pin))}
        if pivot := self.dwell and self.dwell.pivot:
            homes["dwell.pivot"] = Box(complex(*pivot), complex(*pivot)), topology.output.points[:1]
        return homes | {f"held.{name}": (Box(place, place), (name,)) for name, place in self._held.items()}

    def holding(self, places: Mapping[str, complex], line: Line) -> Self:
        """The same problem, with these points held at the start. If nothing else places it, that line stays too."""
        copy = self.model_copy()
        copy._held, copy._kept_line = dict(places), line if places and not self.is_placed else None
        return copy

    @property
    def kept_line(self) -> Line | None:
        """Without it, a design would meet a held point by moving as a whole."""
        return self._kept_line

    @property
    def body_pins(self) -> dict[str, tuple[Region, str]]:
        """By key, each region in the frame of the body of its poses, and the name of the pin that it holds."""
        joints = [point for point in self.topology.coupler.points if point in self.topology.joints]
        held, given = dict(zip(("pin_a", "pin_b"), joints, strict=False)), self.poses.pins if self.poses else {}
        return {f"poses.{key}": (region, held[key]) for key, region in given.items() if key in held}

    @property
    def berths(self) -> dict[str, Region]:
        """By the name of an anchor of a strut that is sought, the region that it has."""
        return {
            anchor: region
            for name, table in loading.sought(self).items()
            for anchor, region in zip(anchor_names(name), (table.base, table.end), strict=True)
            if region
        }

    @property
    def topologies(self) -> tuple[Topology, ...]:
        """Of the designs that it asks for, in the order of its mechanisms."""
        if self._topology:
            return (self._topology,)
        if self.linkage and self.linkage.vary and not self.level:
            return (self.linkage.to_machine().topology,)
        return tuple(dict.fromkeys(each for kind in self.mechanism for each in mechanisms.topologies_of(kind, self)))

    @property
    def topology(self) -> Topology:
        """The first of those. A search takes one at a time."""
        return self.topologies[0]

    def on(self, topology: Topology) -> Self:
        """The same problem, for this topology alone. Its limits on measures that this one lacks fall away."""
        narrowed = self.model_copy()
        narrowed._topology = None if self.topologies == (topology,) and not self._topology else topology
        return narrowed

    @property
    def machine(self) -> Machine | None:
        """Its [linkage]; of a level six-bar, the four-bar."""
        if self.linkage is None:
            return None
        return self.linkage.to_linkage().machine if self.level else self.linkage.to_machine()

    @property
    def refit(self) -> Refit | None:
        return self.linkage.to_refit(bool(self.line) or self.goal != LINE) if self.linkage else None

    @property
    def input_range(self) -> tuple[float, float] | None:
        """The directions, in degrees, between which the input stays over the stroke."""
        target = self.targets["input_angle"] if "input_angle" in self.named else None
        return (target.min or 0.0, target.max or 0.0) if target else None

    @property
    def named(self) -> set[str]:
        """The built-in objectives and targets that it writes out."""
        names = {*self.targets, *(() if self.states_a_need else self.objectives)}
        return names - {measure.name for measure in self._own_measures}

    @property
    def shapes_return(self) -> bool:
        """Whether it says how the tracer is to come back."""
        return bool(self.return_side or self.named & {"step_height", "overtravel"})

    @property
    def traces_nothing(self) -> bool:
        """Whether it has no use for a tracer, which then sits on a pin."""
        named = self.named.union(*self.equal) & {"along", "across", "arm_a", "arm_b"}
        idle = not self.goal.has_tracer or self._topology == WATT_OUTPUT
        return idle and not (named or (self.linkage and self.linkage.vary))

    @property
    def tracer_pin(self) -> str | None:
        """That which the tracer is to stay on, if any: the one that ends its bar, or else the one in its slot."""
        if self.traces_nothing:
            return [point for point in self.topology.coupler.outline if point != TRACER][1]
        return refit.tracer_pin if (refit := self.refit) else None

    @property
    def marks_out_tracer(self) -> bool:
        """Whether it is a four-bar's `along` and `across` that matter, and not its arms."""
        named = self.named.union(*self.equal)
        marked = named & {"along", "across"} and not named & {"arm_a", "arm_b"}
        return bool(marked or (self.linkage and self.linkage.vary) or self.traces_nothing)

    @property
    def marked(self) -> Topology:
        """The topology whose dimensions a design is made to. What is added to a four-bar follows from that."""
        if refit := self.refit:
            return refit.marked
        return FOUR_BAR if on_four_bar(self.topology) else self.topology

    @property
    def gridded(self) -> tuple[str, ...]:
        """The dimensions that are rounded."""
        if (marked := self.marked) == FOUR_BAR:
            return DIMENSIONS if self.marks_out_tracer else LENGTHS
        tied = self.tracer_pin
        return tuple(it.name for it in marked.dimensions if not (tied and it.hole[1] == TRACER))

    @property
    def limits(self) -> Mapping[str, Target]:
        """By measure, the targets plus the defaults, with `link_length` spread over the links."""
        targets = defaults.work_out(self.unhidden).targets
        keys = {name: own_name(name) if name in self.hides else name for name in self.measures}
        return {name: targets[key] for name, key in keys.items() if key in targets}

    @property
    def defaults(self) -> tuple[str, ...]:
        """A sentence for each default in force."""
        return defaults.work_out(self.unhidden).defaults

    @property
    def scale(self) -> float:
        """A typical size for the linkage, in `unit`."""
        return defaults.work_out(self.unhidden).scale

    @property
    def states_a_need(self) -> bool:
        """Whether it names no objectives, so that its author wants one linkage to build."""
        return "objectives" not in self.model_fields_set

    @property
    def wants_recommending(self) -> bool:
        """Whether a search of its own finds the design to build. The house rules are for lengths that may change."""
        return self.states_a_need and not self.holds_linkage

    @property
    def eased(self) -> Mapping[str, float]:
        """By measure, the defaults that gave way to the lengths and pivots that it fixes."""
        return self._eased

    def easing(self, limits: Mapping[str, float]) -> Self:
        """The same problem, with these in place of the defaults that `defaults.yielding` names."""
        eased = self.model_copy()
        eased._eased = dict(limits)
        return eased

    @property
    def has_stroke_loads(self) -> bool:
        """Whether it is that of a result saved when a crank's `torque` and `pin_force` covered its stroke alone."""
        return self._stroke_loads

    def with_stroke_loads(self) -> Self:
        """The same problem, with those two described so. Reading or solving it again drops that."""
        saved = self.model_copy()
        saved._stroke_loads = True
        return saved

    def bounded(self, worst: Mapping[str, float]) -> Self:
        """The same problem, with each of these measures no worse than given, nor than its own limit allows."""
        targets, measures, limits = dict(self.targets), self.measures, self.limits
        for name, value in worst.items():
            key, stricter = ("max", min) if measures[name].better == "less" else ("min", max)
            own = getattr(limits.get(name), key, None)
            bound = value if own is None else stricter(value, own)
            targets[name] = targets.get(name, Target()).model_copy(update={key: bound})
        return self.model_copy(update={"targets": targets})

    def written(self) -> dict[str, Any]:
        """Its checked tables and values by key, without the objectives if it names none."""
        return {key: value for key, value in self if key != "objectives" or not self.states_a_need}

    def to_dict(self) -> dict[str, Any]:
        """Plain data, fit for JSON or TOML, that `read_problem` turns back into an equal problem."""
        data = self.model_dump(mode="json", exclude_none=True, include=set(self.written()))
        if self.load and not any(self.load.force):
            del data["load"]["force"]
        if self.load and self.load.gravity:
            del data["load"]["gravity"]
        if self._stroke_loads:  # Its absence is what marks such a result.
            del data["load"]["force_during"]
        if not self.level:
            del data["level"]
        for key in ("input", "output"):
            if self.function and getattr(self.function, key) == "angle":
                del data["function"][key]
        if self.mechanism == mechanisms.USUAL:
            del data["mechanism"]
        elif self.dwell and "kind" not in self.dwell.model_fields_set:  # Every kind is then searched.
            del data["dwell"]["kind"]
        data["space"] = {key: region for key, region in data["space"].items() if region}
        return {key: value for key, value in data.items() if value not in ({}, [])}

    @model_validator(mode="after")
    def _check(self, info: ValidationInfo) -> Self:
        self._own_measures = (info.context or {}).get("measures", self._own_measures)
        if self.path and self._may_turn_fully():
            self.__dict__["path"] = self.path.closed_if_a_loop()
        if "time_ratio" in self.named:
            self._assume(drive="crank")
        self._motion = motion_asked(self) if goal_in(vars(self)) == LINE else None
        self._assume(**_usual(self.goal))
        slides = (
            self._motion.range == "slide" if self._motion is not None else self.function and self.function.goal.travel
        )
        if (slides or self.drive == "slider") and not (self.linkage and self.linkage.vary):
            self._assume(mechanism=("slider-crank",))
        consistency.check_mechanisms(self)
        for topology in self.topologies:
            loading.check_bodies(self.on(topology))
        self._settle_parts()
        if self.holds_linkage:
            self._assume(name="Existing linkage")
        if self.linkage and not self.linkage.has_tracer and (self.goal.has_tracer or self.load):
            self._say_where_it_traces()
        if effort := loading.effort(self):  # It takes the place of the transmission angle, which only stands for it.
            traded = tuple(effort if name == "transmission" else name for name in self.objectives)
            self._assume(objectives=(effort,) if self.holds_linkage else traded)
        consistency.check(self.unhidden)
        return self

    def _settle_parts(self) -> None:
        if self.parts == Parts():
            return
        self._joints = making.joints_of(self)
        with within("parts"):
            making.check(self)
        if self.load and self.load.link_weight is None and self.parts.material and not self.link_width:
            self._likely_width = making.likely_width(self, self.scale)

    def _assume(self, **usual: object) -> None:
        self.__dict__.update({key: value for key, value in usual.items() if key not in self.model_fields_set})

    def _say_where_it_traces(self) -> None:
        """Whatever shows the linkage shows its name, and so shows that the tracer is our choice."""
        assert self.linkage is not None
        name = self.name if "name" in self.model_fields_set else "Linkage"
        note = NO_TRACER.format(self.linkage.to_machine().topology.coupler.name)
        if not name.endswith(note):
            self.__dict__["name"] = f"{name[: capacity.NAME_LETTERS - len(note) - 1]} {note}"

    def _may_turn_fully(self) -> bool:
        limited = self.named & {"sweep", "input_angle"} or (self.linkage and self.linkage.input_turn)
        return not limited and (self.drive == "crank" or not ("drive" in self.model_fields_set or self.linkage))


def _usual(goal: Goal) -> dict[str, object]:
    """For the keys that are left out."""
    usual = {**_USUAL[goal.kind], **({} if goal == LINE else {"objectives": (*goal.measures[:1], *_TRADED)})}
    return usual | (
        {"drive": "slider"} if isinstance(goal, FromSlide) else {"drive": "crank"} if goal.sweep == 360 else {}
    )
