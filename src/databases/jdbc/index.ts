export { openRelation } from './relation.js';
