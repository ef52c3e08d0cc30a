// The contract describes an app's functions and types as plain data. `tools/derive` reads a `DerivedContract` from the
// TypeScript source, and the running app adds its routes and limits to make a `Contract`. The codecs, clients,
// documents and forms are all made from it. `shape.ts` defines the types, and `inspect.ts` answers questions about
// them. The keys of these interfaces are a stored format, `contract.json`.
import type { Credential } from './credentials.ts'
import type { Documented, NamedTypes, Shape } from './shape.ts'

/** The version of the format. Increase it when a reader of the previous format would misread the new one. */
export const contractVersion = 1

/** What the TypeScript checker can tell about an app without running it. */
export interface DerivedContract {
  functions: DerivedFunction[]
  types: NamedTypes
  /** The project has no `strictNullChecks`, so any part of a result may be null or absent. */
  nullableResults?: true
  /** The return type of the app's `formatFailure`, if the types show one. */
  failureBody?: Shape
  /** The classes that the decoders instantiate for inputs. */
  classes?: InputClass[]
  /** The names of the functions whose result types the checker inferred. */
  inferredResults?: string[]
  /** The names of the private and protected fields of the classes in results. */
  privateFields?: string[]
  /** The entry's source makes an app, so the entry must not be served as a plain module. */
  makesApp?: true
  /** By each function's path, joined by dots. A function with nothing to report has no entry. */
  mounts?: Record<string, MountFacts>
  /** Set if the source has the option `routes`. */
  rawRoutes?: RawRouteFacts
}

/** What the source shows about an app's raw routes. The routes themselves are found when the app starts. */
export interface RawRouteFacts {
  /** In a generated server module: the key of each route that the app had, by the route's name. */
  generatedKeys?: Record<string, string>
  /** By each route's key. With `needsUser`, the handler's `Context` is typed with a user. */
  byKey: Record<string, MountFacts & { needsUser?: true }>
  /** A handler's `Context` is typed with a user, and no entry of `byKey` accounts for that handler. */
  hasUnmatchedUser?: true
}

/** The options of a function that can reject a call. */
export const guardNames: readonly string[] = [
  'auth',
  'roles',
  'authorize',
  'authenticate',
  'use',
  'validate',
  'rateLimit',
]

/** What the source shows about how a function got into its tree. The start compares this with the function's value. */
export interface MountFacts {
  /** The function is in the tree because a module exports it. */
  isExport?: true
  writtenGuards?: WrittenGuards[]
}

/** A call of `query()` or `mutation()` that gives guards to a function. */
export interface WrittenGuards {
  /** The file and line of the call. */
  location: string
  names: string[]
  /** What the source does with the call's result. */
  use: 'mounted' | 'wrapped' | 'unused'
}

/** A user's class that is declared at the top level of a file. */
export interface InputClass {
  /** The file's path from the folder of the entry file, with forward slashes. */
  file: string
  name: string
  /** The names of the fields that the constructor takes, in order, or `'fields'` if it takes them as one object. */
  parameters: string[] | 'fields'
}

export interface DerivedFunction extends Documented {
  /** The keys that lead to the function in the API object, such as `['todos', 'add']`. */
  path: string[]
  /** According to the types, the function may be undefined when the app runs. */
  mayBeMissing?: true
  /** One signature for each overload, in the order in which they are tried. */
  signatures: Signature[]
}

/** One overload of a function. */
export interface Signature extends Documented {
  /** The first parameter is a `Context`, which the server supplies. `parameters` leaves it out. */
  context?: true
  /** The type of the context parameter says that there is always a user. */
  needsUser?: true
  /** The parameters that a caller sends, in order. */
  parameters: Parameter[]
  /** The shape of the result. For a stream, it is the shape of each value. */
  result: Shape
  /** The function returns a stream. */
  stream?: true
  /** The stream assigns its own ids to its values, and can resume after a given id. */
  tracked?: true
  /** The failures that the function returns. Thrown failures are not listed. */
  failures: DeclaredFailure[]
}

/** One parameter of a signature. */
export interface Parameter {
  /** The name in the source. A destructured parameter is named `input`. */
  name: string
  /** The parameter's type. For a rest parameter, it is the shape of the whole list. */
  shape: Shape
  /** A caller may leave the argument out. */
  optional?: true
  /** The parameter takes all remaining positional arguments. */
  rest?: true
  /** The text of the parameter's JSDoc. */
  description?: string
  /** The text of the JSDoc's example. Nothing has checked it against the type. */
  example?: string
  /** The text of the JSDoc's default. The initializer in the source is not read. */
  default?: string
}

/** A failure in a function's return type. */
export interface DeclaredFailure {
  /** The failure's code. */
  code: string
  /** The HTTP status, if the types fix it. */
  status?: number
  /** The shape of the failure's data, if it has any. */
  data?: Shape
}

export const rpcOffMessage = 'This app has turned JSON-RPC off, with paths.rpc: false.'

/**
 * Everything that a caller can know about an app: its functions and types, with its routes and limits. This is the
 * format of `contract.json`, from which the client, OpenAPI, OpenRPC and `kingpost diff` are made.
 *
 * Kingpost validates a contract before it generates code from it, and the contract's text reaches that code only as
 * strings and comments. A contract file must end in `.json`, and be UTF-8, or UTF-16 with a byte-order mark.
 */
export interface Contract {
  /**
   * The version of the format. Fields may be added within a version, so a reader must ignore those that it does not
   * know. The version increases when an older reader would misread the file, and Kingpost refuses a newer version.
   */
  version: typeof contractVersion
  /** The API's title, version, credentials and servers. */
  about?: About
  /** The path of JSON-RPC, including the base path, or `''` if the app has turned JSON-RPC off. */
  rpcPath: string
  /** The app's limits that a client must stay within. */
  limits: { batch: number; body: number; inFlight: number }
  /** Milliseconds between heartbeats on a stream or socket. */
  heartbeat: number
  /** Mutations require the double-submit CSRF token. */
  csrfToken?: true
  /** The project has no `strictNullChecks`, so any part of a result may be null or absent. */
  nullableResults?: true
  /** The body of a REST failure, if the app has `formatFailure`. `undefined` in it stands for the default body. */
  failureBody?: Shape
  /** The response header that holds the request's id. */
  requestIdHeader?: string
  /** The functions of the API. Pages and actions are not listed. */
  functions: ContractFunction[]
  /** The named types, which keep their names from the source. A second `User`, from `billing.ts`, is `BillingUser`. */
  types: NamedTypes
}

/** Information about the whole API, for its OpenAPI and OpenRPC documents. */
export interface About {
  /** The API's title. Default: the name in the nearest `package.json`, or else `API`. */
  title: string
  /** The API's version. Default: the version in the nearest `package.json`, or else `0.0.0`. */
  version: string
  /** Markdown that introduces the API. Default: none. */
  description?: string
  /**
   * The credentials that `authenticate` reads: `'bearer'`, `'basic'`, `{ header: name }` or `{ cookie: name }`. Any one
   * of them is enough. Default: the session cookie if the app has `session`, and otherwise `'bearer'`.
   */
  credentials: Credential[]
  /**
   * The URLs at which the app is deployed, with any prefix, such as `https://api.example.com`. A served document lists
   * its own address first, which needs `trustProxy` behind a proxy. Default: `http://localhost:3000` in a document that
   * `kingpost generate` writes.
   */
  servers?: string[]
}

/** One function of the API. */
export interface ContractFunction extends DerivedFunction {
  /** The keys of `path`, joined by dots, such as `todos.add`. It is the JSON-RPC method. */
  name: string
  /** A query is safe to repeat. Every other function is a mutation. */
  kind: 'query' | 'mutation'
  /** The function requires a signed-in user, who must have at least one role from each list. */
  auth?: { roles: (readonly string[])[] }
  /** The function needs no signed-in user, but it or a guard of it can see one. */
  optionalAuth?: true
  /** The function or one of its groups has `authorize`, which may refuse a call because of its input. */
  authorizes?: true
  /** The function's REST route. */
  route: RestRoute
}

/** How to call a function over REST. */
export interface RestRoute {
  /** The HTTP method. */
  method: string
  /** The whole path, such as `/api/todos/:id`. */
  path: string
  /**
   * The path as an RFC 6570 template, such as `/jobs/{id}:cancel` or `/files/{+key}`. It is set only if the path has a
   * wildcard, or a parameter that is part of a segment.
   */
  template?: string
  /** Segments after the path do not fill the remaining parameters. */
  pathArguments?: false
  /** The route is a query that also accepts POST, for input that is too large for a URL. */
  alsoPost?: true
  /** The only content types that the route accepts. */
  accepts?: string[]
  /** The parameter, or the field of a lone object, that takes the whole body. */
  body?: string
  /** The declared status of a successful response. */
  status?: number
}
