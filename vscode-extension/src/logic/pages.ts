import type { PageRequest, Step } from "./protocol";

const PAGE = 40;
const MOST_KEPT = 25 * PAGE;

/** The steps of a trace that have been fetched. One request is out at a time, so dragging the slider queues nothing. */
export class Pages {
  private readonly steps = new Map<number, Step>();
  private pending: PageRequest | undefined;
  /** A step that the last page was meant to hold, and did not. */
  private missed: number | undefined;

  constructor(
    private readonly trace: number,
    private nodes: number,
    private readonly send: (request: PageRequest) => void,
  ) {}

  /** The step if it is here. If not, it is asked for, unless an answer is awaited: call again after that. */
  get(number: number): Step | undefined {
    const step = this.steps.get(number);
    if (step || this.pending) return step;
    // A page of large terms ends early, maybe before the step. One that starts with the step always holds it.
    const first = this.missed === number ? number : number - ((number - 1) % PAGE);
    this.missed = number;
    this.pending = { trace: this.trace, first, count: PAGE, nodes: this.nodes };
    this.send(this.pending);
    return undefined;
  }

  /** Whether the answer was one to this trace. */
  receive(request: PageRequest, steps: Step[]): boolean {
    if (request.trace !== this.trace) return false;
    this.pending = undefined;
    if (this.steps.size >= MOST_KEPT) this.steps.clear();
    if (request.nodes === this.nodes) for (const step of steps) this.steps.set(step.step, step);
    return true;
  }

  resize(nodes: number): void {
    this.nodes = nodes;
    this.missed = undefined;
    this.steps.clear();
  }
}
