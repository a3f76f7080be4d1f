import { Agent, request, type IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';

export interface Tally {
  requests: number;
  flashes: number;
  dropped: number;
  readonly wrong: string[];
}

/** One browser, whose requests go to each server in turn. */
export class Visitor {
  readonly #agent = new Agent({ keepAlive: true, timeout: 10_000 });
  readonly #cookies = new Map<string, string>();
  #turn = 0;
  #visits = 0;

  constructor(
    private readonly name: string,
    private readonly ports: readonly number[],
    private readonly tally: Tally,
  ) {}

  /** One request of each kind, each checked against what was asked. Their number is odd, so each meets both servers. */
  async visit(): Promise<void> {
    const token = `${this.name}-${this.#visits++}`;
    const page = (notice = ''): string => `200 ${token}|${this.name}|${notice}`;
    await this.#expect('/save', token, `302 /page/${token}`);
    await this.#expect(`/page/${token}`, undefined, page(`saved ${token}`));
    this.tally.flashes++;
    await this.#expect(`/page/${token}`, undefined, page());
    await this.#expect('/forward', token, page());
    await this.#expect('/include', token, page());
    await this.#expect(`/miss/${token}`, undefined, '500 {"statusCode":500,"message":"Internal server error"}');

    await this.#drop(this.#visits % 4 < 2 ? '/drop/endless' : '/drop/slow');
  }

  leave(): void {
    this.#agent.destroy();
  }

  async #expect(path: string, postedToken: string | undefined, expected: string): Promise<void> {
    const cookie = [...this.#cookies].map((pair) => pair.join('=')).join('; ');
    const headers = { 'x-visitor': this.name, cookie, ...(postedToken && { 'content-type': 'application/json' }) };
    const options = { ...this.#nextServer(), path, headers, agent: this.#agent, method: postedToken ? 'POST' : 'GET' };
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      const sent = request(options, resolve).on('error', reject);
      sent
        .on('timeout', () => sent.destroy(new Error(`${path} hangs.`)))
        .end(postedToken && JSON.stringify({ token: postedToken }));
    });
    for (const header of response.headers['set-cookie'] ?? []) {
      const [name = '', value] = header.split(/[=;]/);
      if (value) this.#cookies.set(name, value);
      else this.#cookies.delete(name);
    }
    const body = (await text(response)).trim();
    const answer = `${response.statusCode} ${response.headers.location ?? body}`;
    if (answer !== expected) this.tally.wrong.push(`${path}: expected "${expected}", got "${answer}"`);
  }

  async #drop(path: string): Promise<void> {
    const sent = request({ ...this.#nextServer(), path, agent: false }).on('error', () => {});
    sent.end();
    await setTimeout(15);
    sent.destroy();
    this.tally.dropped++;
  }

  #nextServer(): { host: string; port: number | undefined } {
    this.tally.requests++;
    return { host: '127.0.0.1', port: this.ports[this.#turn++ % this.ports.length] };
  }
}
