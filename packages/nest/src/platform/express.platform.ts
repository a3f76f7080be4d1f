import type { IncomingMessage, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { assignModel, type Body, type Dispatch, type Model, type TargetResponse } from '#core';
import { NodePort } from './node-port.js';
import { localsOf, type Platform } from './platform.js';
import { createTargetRequest, share } from './target-request.js';
import { captureResponse } from './target-response.js';

const MOUNT_PATH = Symbol('mount path');

type Request = IncomingMessage & { baseUrl?: string; [MOUNT_PATH]?: string };
type Response = ServerResponse & { send(body: string | Buffer): unknown };

export interface ExpressApplication {
  (request: IncomingMessage, response: ServerResponse): void;
  readonly locals: Model;
  use(middleware: (request: Request, response: Response, next: () => void) => void): unknown;
}

export function createExpressPlatform(app: ExpressApplication): Platform {
  // Further in, baseUrl also holds the path of whichever middleware or router is running.
  app.use((request, _response, next) => {
    if (request.baseUrl) request[MOUNT_PATH] = request.baseUrl;
    next();
  });
  return {
    portOf: (request, response) => new ExpressPort(app, request as Request, response as Response),
    // Nest answers unknown paths only below the global prefix. When mounted, the rest is the outer application's.
    onUnrouted: (answer) =>
      app.use((request, response, next) => {
        if (request[MOUNT_PATH]) next();
        else void answer(request, response).then((answered) => answered || next());
      }),
  };
}

class ExpressPort extends NodePort {
  readonly mountPath: string;

  constructor(
    private readonly app: ExpressApplication,
    request: Request,
    override readonly response: Response,
  ) {
    super(request, response, request, response);
    this.mountPath = request[MOUNT_PATH] ?? '';
  }

  get attributes(): Model {
    return localsOf(this.response);
  }

  get applicationLocals(): Model | undefined {
    const { locals } = this.app;
    if (Object.keys(locals).every((key) => key === 'settings')) return undefined;
    const copy = assignModel({}, locals);
    delete copy.settings;
    return copy;
  }

  async route(dispatch: Dispatch): Promise<TargetResponse> {
    const request = await createTargetRequest(this.rawRequest, dispatch);
    Object.assign(request, { baseUrl: this.mountPath, originalUrl: this.mountPath + dispatch.url });
    // express-session skips a request that has a session, and saves this one when the client's response ends.
    for (const key of ['session', 'sessionID']) share(this.request, request, key);
    const locals = assignModel({}, this.attributes);
    return captureResponse(request, this, (response) => this.app(request, Object.assign(response, { locals })));
  }

  override send(body: Body | undefined): void {
    if (body === undefined || body instanceof Readable) super.send(body);
    else
      this.response.send(typeof body === 'string' ? body : Buffer.from(body.buffer, body.byteOffset, body.byteLength));
  }
}
