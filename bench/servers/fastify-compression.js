import compress from '@fastify/compress'

/** Compresses as Kingpost does by default, with Brotli or gzip from 2 KiB, if the runner asks for compression. */
export async function addCompression(app) {
  if (process.env.COMPRESSION === 'on') await app.register(compress, { encodings: ['br', 'gzip'], threshold: 2048 })
}
