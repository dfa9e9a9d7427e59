import type { Message, Report, ReportFile } from "./report";

export type Log = (message: Message, urn?: string) => Promise<void>;

/** Says each thing once, in the log and in the JSON report. A run that refreshes first looks at each object twice. */
export class Announcer {
  readonly #said = new Set<string>();

  constructor(
    readonly log: Log,
    readonly file: ReportFile,
  ) {}

  async publish({ messages, lines }: Report, urn?: string): Promise<void> {
    this.file.add(lines.filter((line) => this.#isNews(JSON.stringify(line))));
    for (const message of messages) await this.say(message, urn);
  }

  async say(message: Message, urn?: string): Promise<void> {
    if (this.#isNews(message.text)) await this.log(message, urn);
  }

  #isNews(text: string): boolean {
    if (this.#said.has(text)) return false;
    this.#said.add(text);
    return true;
  }
}
