import type { IncomingMessage, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { assignModel, type Body, type Dispatch, type Model, type TargetResponse } from '#core';
import { noteArrivalContext } from './arrival-context.js';
import { connectSignedCookies } from './express-cookies.js';
import { watchSharedStores } from './express-session-cookie.js';
import { connectSession } from './express-sessions.js';
import { noteArrival } from './express-withholding.js';
import { NodePort } from './node-port.js';
import { localsOf, type Platform } from './platform.js';
import { createTargetRequest } from './target-request.js';
import { captureResponse } from './target-response.js';

const MOUNT_PATH = Symbol('mount path');

type Request = IncomingMessage & { baseUrl?: string; [MOUNT_PATH]?: string };
type Response = ServerResponse & { send(body: string | Buffer): unknown };

/** The members of an Express application that are used here. Declaring them avoids a dependency on Express's types. */
export interface ExpressApplication {
  (request: IncomingMessage, response: ServerResponse): void;
  readonly locals: Model;
  /** The prototype of its requests. */
  readonly request: object;
  use(middleware: (request: Request, response: Response, next: () => void) => void): unknown;
}

/** Joins an Express application. It adds a middleware, so call it before the application's own are added. */
export function createExpressPlatform(app: ExpressApplication): Platform {
  watchSharedStores(app.request);
  let addLastMiddleware: (() => void) | undefined;
  // In later middleware, baseUrl also holds the path that the middleware or router is mounted on.
  app.use((request, _response, next) => {
    if (request.baseUrl) request[MOUNT_PATH] = request.baseUrl;
    noteArrival(request);
    noteArrivalContext(request);
    addLastMiddleware?.();
    next();
  });
  return {
    portOf: (request, response) => new ExpressPort(app, request as Request, response as Response),
    // Nest answers unknown paths only below the global prefix. When mounted, the rest is the outer application's.
    onUnrouted(answer) {
      // It is added at the first request, so that it follows the routes of another application on the same server.
      addLastMiddleware = () => {
        addLastMiddleware = undefined;
        app.use((request, response, next) => {
          if (request[MOUNT_PATH]) next();
          else void answer(request, response).then((answered) => answered || next());
        });
      };
    },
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
    const locals = assignModel({}, this.attributes);
    return captureResponse(request, this, (response) => {
      connectSignedCookies(this.rawRequest, request);
      connectSession(this.rawRequest, request, response);
      this.app(request, Object.assign(response, { locals }));
    });
  }

  override send(body: Body | undefined): void {
    if (body === undefined || body instanceof Readable) super.send(body);
    else
      this.response.send(typeof body === 'string' ? body : Buffer.from(body.buffer, body.byteOffset, body.byteLength));
  }
}
