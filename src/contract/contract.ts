import type { Credential } from './credentials.ts'
import type { Documented, NamedTypes, Shape } from './shape.ts'

/** Goes up when a reader of the previous format would misread the new one. */
export const contractVersion = 1

/** What the checker can tell about an app without running it. */
export interface DerivedContract {
  functions: DerivedFunction[]
  types: NamedTypes
  /** The project has no `strictNullChecks`, so any part of a result may be null or absent. */
  nullableResults?: true
  /** The classes that inputs are made instances of. */
  classes?: InputClass[]
  /** The names of the functions whose result types the checker inferred. */
  inferredResults?: string[]
  /** The names of the private and protected fields of the classes in results. */
  privateFields?: string[]
}

/** A class of the user's, declared at the top level of a file. */
export interface InputClass {
  /** The path from the entry's folder, with forward slashes. */
  file: string
  name: string
  /** The fields that its constructor takes, in order. */
  parameters: string[]
}

export interface DerivedFunction extends Documented {
  /** The keys that lead to the function in its tree. Joined by dots, they are its name. */
  path: string[]
  /** The types allow that it is not there when the app runs. */
  mayBeMissing?: true
  /** One for each overload, in the order they are tried. */
  signatures: Signature[]
}

export interface Signature extends Documented {
  /** The server fills in a first parameter, which `parameters` leaves out. */
  context?: true
  /** That parameter is typed as always having a user. */
  needsUser?: true
  parameters: Parameter[]
  /** For a stream, the shape of each value. */
  result: Shape
  stream?: true
  /** The stream gives its values ids of its own, and goes on after one when asked to. */
  tracked?: true
  failures: DeclaredFailure[]
}

export interface Parameter {
  name: string
  /** For a rest parameter, the shape of the whole list. */
  shape: Shape
  optional?: true
  rest?: true
  description?: string
}

export interface DeclaredFailure {
  code: string
  status?: number
  data?: Shape
}

/** All that a caller can know about an app: the derived contract, with the routes and limits it was given. */
export interface Contract {
  version: typeof contractVersion
  about?: About
  rpcPath: string
  limits: { batch: number; body: number; inFlight: number }
  /** Milliseconds between heartbeats on a stream or socket. */
  heartbeat: number
  /** Mutations need the double-submit token. */
  csrfToken?: true
  /** The project has no `strictNullChecks`, so any part of a result may be null or absent. */
  nullableResults?: true
  functions: ContractFunction[]
  types: NamedTypes
}

/** What the documents say of the API as a whole. */
export interface About {
  /** Default: the name in the nearest `package.json`. */
  title: string
  /** Default: the version in the nearest `package.json`. */
  version: string
  description?: string
  /** What `authenticate` reads, of which any one will do. Default: the session cookie if the app has `session`, else `'bearer'`. */
  credentials: Credential[]
}

export interface ContractFunction extends DerivedFunction {
  name: string
  kind: 'query' | 'mutation'
  /** It needs sign-in, and then one role of each list. */
  auth?: { roles: (readonly string[])[] }
  route: RestRoute
}

export interface RestRoute {
  method: string
  path: string
  /** A query that takes POST too, for input that is too large for a URL. */
  alsoPost?: true
  /** The only content types that it takes. */
  accepts?: string[]
}
