// The instrumentation supports Nest 11, whose applications here are CommonJS.
export let exporter: { getFinishedSpans(): { name: string; attributes: Record<string, unknown> }[] } | undefined;

if (process.env.NEST_MAJOR === '11') {
  /* eslint-disable @typescript-eslint/no-require-imports -- these are not installed beside Nest 12 */
  const { registerInstrumentations } = require('@opentelemetry/instrumentation');
  const { NestInstrumentation } = require('@opentelemetry/instrumentation-nestjs-core');
  const { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } = require('@opentelemetry/sdk-trace-node');
  exporter = new InMemorySpanExporter();
  new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();
  registerInstrumentations({ instrumentations: [new NestInstrumentation()] });
}
