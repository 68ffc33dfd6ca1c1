// Play, pause and scrub. `position` runs from 0 to 1 over the stroke, or over the whole cycle.

const STROKE_SECONDS = 2.5;
const CYCLE_SECONDS = 6;

const player = {
  wholeCycle: report.drive === "crank",
  position: 0,

  now() {
    const { mechanism, cycle } = state;
    if (!this.wholeCycle) return { pose: mechanism.pose(this.position * mechanism.turn), onStroke: true };
    return { pose: cycle.pose(this.position), onStroke: this.position % 1 <= cycle.strokeEnd };
  },
};

function startPlayer() {
  const [button, scrub] = [byId("play"), byId("scrub")];
  let [playing, inView, request, clock, then] = [false, true, 0, 0, null];

  function describe() {
    const { pose, onStroke } = player.now();
    const turned = `${toStep(pose.turn / DEGREE, 0.1)}°`;
    byId("turned").textContent = `input turned ${turned}`;
    byId("tracer-at").textContent = target.readout(pose);
    byId("where").textContent = target.words[onStroke ? "on" : "off"];
    byId("where").className = onStroke ? "on-stroke" : "";
    if (!playing) scrub.setAttribute("aria-valuetext", `input turned ${turned}`);
  }

  function moveTo(position) {
    player.position = position;
    scrub.value = position * scrub.max;
    tell("move");
  }

  function frame(time) {
    const seconds = Math.min((time - (then ?? time)) / 1000, 0.1);
    then = time;
    clock += seconds / (player.wholeCycle ? CYCLE_SECONDS : STROKE_SECONDS);
    // Over the stroke alone it swings to and fro, slowing at each end.
    moveTo(player.wholeCycle ? clock % 1 : (1 - Math.cos(Math.PI * clock)) / 2);
    request = requestAnimationFrame(frame);
  }

  function play(wanted) {
    playing = wanted;
    button.textContent = playing ? "Pause" : "Play";
    cancelAnimationFrame(request);
    clock = player.wholeCycle ? player.position : Math.acos(1 - 2 * player.position) / Math.PI;
    then = null;
    if (playing && inView) request = requestAnimationFrame(frame);
  }

  button.addEventListener("click", () => play(!playing));
  scrub.addEventListener("input", () => {
    play(false);
    moveTo(scrub.valueAsNumber / scrub.max);
  });
  onKeys(scrub, { " ": () => play(!playing) });
  byId("range").value = player.wholeCycle ? "cycle" : "stroke";
  byId("range").addEventListener("change", (event) => {
    player.wholeCycle = event.target.value === "cycle";
    tell("range");
    moveTo(0);
    play(playing);
  });
  new IntersectionObserver((entries) => {
    inView = entries.at(-1).isIntersecting;
    play(playing);
  }).observe(byId("design"));
  on("select move", describe);
  on("select range", () => scrub.style.setProperty("--straight", player.wholeCycle ? state.cycle.strokeEnd : 1));
  // On paper the drawing must show the pose whose coordinates are listed.
  on("print", () => {
    play(false);
    moveTo(0);
  });
  play(!matchMedia("(prefers-reduced-motion: reduce)").matches);
}
