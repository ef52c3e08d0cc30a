import { createHash } from 'node:crypto'

export function ignore(file: File): number {
  return file.size
}

export async function hash(file: File): Promise<string> {
  const digest = createHash('sha256')
  for await (const chunk of file.stream()) digest.update(chunk)
  return digest.digest('hex')
}

/** The most memory that this process has held, in bytes. */
export function peak(): number {
  return process.resourceUsage().maxRSS * 1024
}

/** The memory that this process holds now, in bytes. */
export function resident(): number {
  return process.memoryUsage.rss()
}
