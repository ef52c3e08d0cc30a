export type { Contract } from './contract/contract.ts'
export { type EmbeddedFolder, embedFolder } from './contract/embedded.ts'
export { type App, createApp } from './core/app.ts'
export type { AppOptions } from './core/app-options.ts'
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
} from './core/constraints.ts'
export type { Context, User } from './core/context.ts'
export { type Group, group, mutation, query } from './core/definitions.ts'
export { type Dependency, provide } from './core/dependencies.ts'
export { type Failure, fail, isFailure } from './core/failure.ts'
export type { FunctionOptions, Middleware } from './core/function-options.ts'
export type { Hooks } from './core/hooks.ts'
export type { Logger } from './core/logger.ts'
export type { PluginHost } from './core/plugins/host.ts'
export type {
  CallFailure,
  CallOutcome,
  PluginReply,
  PluginRequest,
  PluginRoutes,
  PluginSocket,
  RouteRequest,
} from './core/plugins/http-types.ts'
export { definePlugin, type Plugin } from './core/plugins/plugin.ts'
export type { PluginRegistry } from './core/plugins/registry.ts'
export type { Layout, PageError } from './core/site-options.ts'
export { type Tracked, tracked } from './core/streams/progress.ts'
export { type Topic, topic } from './core/streams/topic.ts'
export { type WireType, wireType } from './core/wire-type.ts'
