// The `kingpost` entry point: what an app uses to define its functions, options and plugins.

export type { IssueRule } from './client/values.ts'
export type { Issue } from './contract/codec/invalid.ts'
export type { Contract } from './contract/contract.ts'
export { type EmbeddedFolder, embedFolder } from './contract/embedded.ts'
export type { FunctionSchemas } from './contract/emit/function-schemas.ts'
export { type App, createApp } from './server/core/app/app.ts'
export { type Group, group, mutation, query } from './server/core/app/definitions.ts'
export { type Dependency, provide } from './server/core/app/dependencies.ts'
export type { Logger } from './server/core/app/logger.ts'
export type { RunningApp } from './server/core/app/running-app.ts'
export type { Context, User } from './server/core/call/context.ts'
export { type Failure, fail, isFailure, type RestFailure } from './server/core/call/failure.ts'
export type { Hooks } from './server/core/call/hooks.ts'
export type {
  Float32,
  Format,
  Int,
  Int8,
  Int16,
  Int32,
  Int64,
  Max,
  MaxLength,
  Min,
  MinLength,
  Pattern,
  Uint8,
  Uint16,
  Uint32,
  Uint64,
} from './server/core/input/constraints.ts'
export { type WireType, wireType } from './server/core/input/wire-type.ts'
export type { AppOptions } from './server/core/options/app-options.ts'
export type { FunctionOptions, Middleware } from './server/core/options/function-options.ts'
export type { RawRoutes } from './server/core/options/raw-routes.ts'
export type { Layout, PageError } from './server/core/options/site-options.ts'
export type { PluginHost } from './server/core/plugin-api/host.ts'
export type {
  CallerAccess,
  CallFailure,
  CallFile,
  CallOutcome,
  PluginReply,
  PluginRequest,
  PluginRoutes,
  PluginSocket,
  RouteRequest,
} from './server/core/plugin-api/http-types.ts'
export { definePlugin, type Plugin } from './server/core/plugin-api/plugin.ts'
export type { PluginRegistry } from './server/core/plugin-api/registry.ts'
export { type Tracked, tracked } from './server/core/streams/progress.ts'
export { type Topic, topic } from './server/core/streams/topic.ts'
