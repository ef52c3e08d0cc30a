// Loading this file shows whether the CommonJS code of a bundle can require a module of Node. See bundled-require.ts.
require('node:events')
