// A generated client has `false` for what its API does not use, and a bundler then leaves that code out.
// esbuild folds only the constants that a file starts with, so these come first there.
export const usesStreams: boolean = true
export const usesFiles: boolean = true
export const usesCsrfToken: boolean = true
export const usesNamedArguments: boolean = true
export const sendsBytes: boolean = true
export const sendsCollections: boolean = true
export const restoresValues: boolean = true
export const restoresFailures: boolean = true
export const restoresBigints: boolean = true
export const restoresUrls: boolean = true
export const restoresBytes: boolean = true
export const restoresCollections: boolean = true
export const restoresTuples: boolean = true
export const restoresUnions: boolean = true
