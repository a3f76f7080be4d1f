// Registered symbols, so that a controller decorated through the CommonJS build works with the ESM build's module.
export const RENDER_VIEW = Symbol.for('nest-view-resolution.RenderView');
export const VIEW_CONTROLLER = Symbol.for('nest-view-resolution.ViewController');
export const RESPONSE_BODY = Symbol.for('nest-view-resolution.ResponseBody');
export const TAKES_VIEW_MODEL = Symbol.for('nest-view-resolution.ViewModel');
