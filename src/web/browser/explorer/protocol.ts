// What the explorer's script and its server tell each other.

/** What the reader has typed. */
export interface DraftInput {
  name: string
  overload: number
  headers: string
  fields: [name: string, text: string][]
  files: [field: string, fileName: string][]
  /** Takes the place of the fields. */
  json: string | undefined
}

export interface Draft {
  plan: RequestPlan
  json: string
  curl: string
  typescript: string
}

export interface RequestPlan {
  method: string
  /** With its query. */
  path: string
  headers: [string, string][]
  needsToken: boolean
  body?: string
  /** Makes it an upload, with the body as `_json`. These are the names of the files. */
  files?: string[]
}
