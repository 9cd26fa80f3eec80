-- Frozen. Computed from docs/audit.md with Python, not by segy, under the root 00 01 ... 1f.
INSERT INTO audit VALUES ('main', 1, '{"version":1,"node":"main","number":1,"time":"2026-01-01T00:00:01Z","event":"start"}', x'32de0bc4acef6082f6b6d8a08d8a0e4425081577ee8241020e4b4698fec9bca0');
INSERT INTO audit_seal VALUES ('main', 1, 1, x'32de0bc4acef6082f6b6d8a08d8a0e4425081577ee8241020e4b4698fec9bca0', 1767225601500, x'99ef19bc941bd83ef43c05a6579a2c253690ccad4d488748f99b77e53c33f5c0');
INSERT INTO audit VALUES ('main', 2, '{"version":1,"node":"main","number":2,"time":"2026-01-01T00:00:02Z","event":"rewrap","from":"police","to":"fire","recipient":"sip:zo\u00EB@fire.example"}', x'97ed320646a3288c4f8ac6200ae5dc19d4819f098b20fa4b8a28ff44633eadfb');
INSERT INTO audit VALUES ('main', 3, '{"version":1,"node":"main","number":3,"time":"2026-01-01T00:00:03Z","event":"rewrap","from":"police","refused":"bad-signature"}', x'2e942a92a0380637bb093881e5d3bc556d5200a8b0b618eadc22252160fb2a14');
INSERT INTO audit_seal VALUES ('main', 2, 3, x'2e942a92a0380637bb093881e5d3bc556d5200a8b0b618eadc22252160fb2a14', 1767225603500, x'67a6ff3098217274b44d894a5e166592fa8e8a0d6139b51057e91e0dcca62f69');
INSERT INTO audit VALUES ('main', 4, '{"version":1,"node":"main","number":4,"time":"2026-01-01T00:00:04Z","event":"stop"}', x'cb95043646ac2f825288abbb7fbc5e5f232a9c348fb5c389dcfaa25a11a160ea');
INSERT INTO audit_seal VALUES ('main', 3, 4, x'cb95043646ac2f825288abbb7fbc5e5f232a9c348fb5c389dcfaa25a11a160ea', 1767225604500, x'e123b1ab03d1aa2e6a24bf72926a87ec59b0b1a8d47f7a5c896b9a78cb0be229');
