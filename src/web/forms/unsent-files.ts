// A check or a redraw does not upload files. The browser describes each chosen file, and a stand-in takes its place.

import type { Fields } from '../../contract/codec/fields.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import { fail } from '../../server/core/call/failure.ts'
import { addSentField } from '../../server/core/input/sent-fields.ts'
import { dryRunCode } from '../../server/core/steps/dry-run.ts'
import { reservedFields } from '../browser/protocol.ts'

/** Adds a stand-in for each described file. `onRead` runs if anything tries to read the content of a stand-in. */
export function addUnsentFiles(fields: Fields, endpoint: Endpoint, onRead: () => void = () => {}): void {
  const descriptions = fields.children?.get(reservedFields.file)?.values ?? []
  const limit = endpoint.settings.limits.files
  if (descriptions.length > limit)
    throw fail('TOO_LARGE', { message: `The form has more than the limit of ${limit} files.` })

  for (const text of [...descriptions]) {
    const description = new URLSearchParams(String(text))
    const [field, size] = [description.get('field'), Number(description.get('size'))]
    if (!field || !Number.isSafeInteger(size) || size < 0)
      throw fail('INVALID_REQUEST', { message: `${reservedFields.file} needs a field and a size.` })

    const file = new File([], description.get('name') ?? '', { type: description.get('type') ?? '' })
    addSentField(fields, field, toStandIn(file, size, onRead), endpoint)
  }
}

function toStandIn(file: File, size: number, onRead: () => void): File {
  function refuse(): never {
    onRead()
    throw fail(dryRunCode, { message: 'A file has no content until its form is submitted.' })
  }

  for (const method of ['arrayBuffer', 'bytes', 'slice', 'stream', 'text'])
    Object.defineProperty(file, method, { value: refuse })
  return Object.defineProperty(file, 'size', { value: size })
}
