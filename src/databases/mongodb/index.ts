export { openRelation } from './relation.js';
export { createSink } from './sink.js';
