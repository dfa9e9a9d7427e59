/** An error that the user can mend. Each problem names the object, the field and the remedy; no stack is shown. */
export class Refusal extends Error {
  readonly problems: string[];

  constructor(problems: string | string[]) {
    const list = [problems].flat();
    super(list.join("\n"));
    this.problems = list;
    this.stack = this.message;
  }
}

export function refuseIfAny(problems: string[]): void {
  if (problems.length > 0) throw new Refusal(problems);
}

export function problemsOf(error: unknown): string[] {
  if (error instanceof Refusal) return error.problems;
  return [error instanceof Error ? error.message : String(error)];
}

export function unlessRefused<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}
