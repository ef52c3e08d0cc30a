import { inspect } from 'node:util'
import { StartError } from '../../contract/start-error.ts'

/** Prints an error. A `StartError` explains itself, so only other errors are printed with their stack. */
export function showError(error: unknown): void {
  console.error(error instanceof StartError ? error.message : error)
}

export function describeError(error: unknown): string {
  return error instanceof StartError ? error.message : inspect(error)
}

/** Flushes the output, and then ends the process, even if the app has left a timer or a connection open. */
export async function exit(code: number): Promise<never> {
  await Promise.all(
    [process.stdout, process.stderr].map(
      (stream) => new Promise((resolve) => stream.on('error', resolve).write('', resolve)),
    ),
  )
  process.exit(code)
}
