// The whole comparison with Spark is one test file, so that it shares one Spark session.
import { afterAll } from 'vitest';
import { spark } from '../../support/spark.js';
import './csv-reading.js';
import './csv-values.js';
import './json-reading.js';
import './json-values.js';
import './generated.js';
import './xml.js';
import './writing.js';
import './patterns.js';
import './directories.js';
import './jdbc.js';
import './both-ways.js';
import './tables.js';
import './filters.js';

afterAll(() => spark.stop());
