<?php
// Stands in for two of PHP's functions, so that each worker keeps its connection to PostgreSQL between requests.
// A new one would spend longer on loading the catalog than most calls take.
function pg_connect($options) { return pg_pconnect($options); }
function pg_close($connection) { return true; }
