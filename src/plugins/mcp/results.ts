import type { CallToolResult, TextContent } from '@modelcontextprotocol/server'
import type { CallFailure } from '../../index.ts'

type ToolFailure = Pick<CallFailure, 'code' | 'message' | 'data' | 'issues'>

export function createText(text: string): TextContent {
  return { type: 'text', text }
}

export function createValueResult(json: string): CallToolResult {
  return { content: [createText(json)], structuredContent: JSON.parse(json) }
}

export function createEmptyResult(): CallToolResult {
  return { content: [createText('Done.')] }
}

/** An error has no structured content, because clients of the first SDK check that against the output schema too. */
export function createErrorResult(failure: ToolFailure): CallToolResult {
  return { isError: true, content: [createText(JSON.stringify(toPublicFailure(failure)))] }
}

/** Removes the details that `kingpost dev` adds to an unexpected error, because a model's provider would receive them. */
export function toPublicFailure({ code, message, data, issues }: ToolFailure): ToolFailure {
  const requestId = code === 'INTERNAL' ? (data as { requestId?: string } | undefined)?.requestId : undefined
  if (requestId === undefined) return { code, message, issues, data }
  return { code, message: `Internal error. Its request id is ${requestId}.`, data: { requestId } }
}
