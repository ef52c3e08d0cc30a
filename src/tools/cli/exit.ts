import { inspect } from 'node:util'
import { StartError } from '../../contract/start-error.ts'

/** A reason not to start is complete in itself. Any other error is shown with its stack. */
export function showError(error: unknown): void {
  console.error(error instanceof StartError ? error.message : error)
}

export function describeError(error: unknown): string {
  return error instanceof StartError ? error.message : inspect(error)
}

/** Ends the process even if the app has left a timer or a connection open, but only once all output is out. */
export async function exit(code: number): Promise<never> {
  await Promise.all(
    [process.stdout, process.stderr].map(
      (stream) => new Promise((resolve) => stream.on('error', resolve).write('', resolve)),
    ),
  )
  process.exit(code)
}
