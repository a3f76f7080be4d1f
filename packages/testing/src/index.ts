export type { ViewProblem } from '#core';
export { checkViews } from './check-views.js';
export { recordViews, type RecordedView, type ViewRecorder } from './record-views.js';
export { renderView, type RenderedView, type RenderViewRequest } from './render-view.js';
