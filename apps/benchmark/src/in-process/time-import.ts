// Prints the processor time of importing Nest with Express, and then the library, in milliseconds.

async function timeImports(...names: string[]): Promise<number> {
  const start = process.cpuUsage();
  for (const name of names) await import(name);
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

const nest = await timeImports('reflect-metadata', '@nestjs/common', '@nestjs/core', '@nestjs/platform-express');
console.log(JSON.stringify({ nest, library: await timeImports('nest-view-resolution') }));
