import type { Events, Method, Replies, RequestOf } from '../../shared/api/contract';
import { InputError } from '../../shared/errors';
import type { RuledMethod } from './proposal-rule';
import type { Transport } from './transport';

/** An event is lost only if the browser shell's stream breaks, and the window must then go on without it. */
const EVENT_PATIENCE_MS = 10_000;

/** The contract, typed, over either transport. */
export class Bridge {
  private readonly listeners: { name: string; listener: (value: never) => void }[] = [];
  private readonly waiting = new Map<() => void, number>();
  private lastEvent = 0;

  constructor(readonly transport: Transport) {
    transport.listen((event) => {
      this.lastEvent = event.serial ?? this.lastEvent;
      for (const [resume, serial] of this.waiting) if (serial <= this.lastEvent) resume();
      for (const { name, listener } of this.listeners) if (name === event.name) listener(event.value as never);
    });
  }

  /** For the calls that need not think of a proposed result. The others go through the mirror. */
  call<Name extends Exclude<Method, RuledMethod>>(method: Name, request: RequestOf<Name>): Promise<Replies[Name]> {
    return this.send(method, request);
  }

  /** It returns only after the events that were sent meanwhile, so what it names is listed by then. */
  async send<Name extends Method>(method: Name, request: RequestOf<Name>): Promise<Replies[Name]> {
    const answer = await this.transport.call(method, request);
    if (answer.lastEvent !== undefined && answer.lastEvent > this.lastEvent) await this.arrivalOf(answer.lastEvent);
    if ('error' in answer) throw new InputError(answer.error);
    return answer.value as Replies[Name];
  }

  on<Name extends keyof Events>(name: Name, listener: (value: Events[Name]) => void): void {
    this.listeners.push({ name, listener });
  }

  private arrivalOf(serial: number): Promise<void> {
    return new Promise((resolve) => {
      const resume = () => {
        clearTimeout(timer);
        this.waiting.delete(resume);
        resolve();
      };
      const timer = setTimeout(resume, EVENT_PATIENCE_MS);
      this.waiting.set(resume, serial);
    });
  }
}
