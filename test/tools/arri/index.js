export { getCompiledParser, getCompiledSerializer, getSchemaValidationCode } from '@arrirpc/schema'
export * as forms from '@arrirpc/type-defs'
export { EventSourcePlus } from 'event-source-plus'
