BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0002');
CREATE TABLE current_samples (
	year INTEGER NOT NULL, 
	municipality TEXT NOT NULL, 
	run_id INTEGER NOT NULL, 
	PRIMARY KEY (year, municipality), 
	FOREIGN KEY(run_id, municipality) REFERENCES run_municipalities (run_id, municipality)
)
 WITHOUT ROWID

;
INSERT INTO "current_samples" VALUES(2024,'2A004',1);
INSERT INTO "current_samples" VALUES(2024,'01004',2);
INSERT INTO "current_samples" VALUES(2025,'01004',3);
INSERT INTO "current_samples" VALUES(2025,'2A004',3);
CREATE TABLE departed_addresses (
	frame_id INTEGER NOT NULL, 
	address_id TEXT NOT NULL, 
	municipality TEXT NOT NULL, 
	rotation_group SMALLINT NOT NULL, 
	dwellings INTEGER NOT NULL, 
	late_arrival BOOLEAN NOT NULL, 
	PRIMARY KEY (frame_id, address_id)
)
 WITHOUT ROWID

;
INSERT INTO "departed_addresses" VALUES(1,'01004-0000','01004',1,0,0);
INSERT INTO "departed_addresses" VALUES(1,'01004-0001','01004',1,7,0);
CREATE TABLE estimates (
	estimation_id INTEGER NOT NULL, 
	line INTEGER NOT NULL, 
	variable TEXT NOT NULL, 
	statistic TEXT NOT NULL, 
	denominator TEXT, 
	domain_column TEXT, 
	domain TEXT, 
	municipality TEXT, 
	estimate DOUBLE, 
	variance DOUBLE, 
	standard_error DOUBLE, 
	cv DOUBLE, 
	lower DOUBLE, 
	upper DOUBLE, 
	degrees_of_freedom DOUBLE NOT NULL, 
	respondents INTEGER NOT NULL, 
	note TEXT, 
	PRIMARY KEY (estimation_id, line), 
	FOREIGN KEY(estimation_id) REFERENCES estimations (estimation_id)
);
INSERT INTO "estimates" VALUES(1,1,'y','total',NULL,NULL,NULL,NULL,9.36111111111111142673e+01,1.68873456790123483979e+01,4.10942157474897573621e+00,4.3898865486932676927e-02,7.93076545835457267239e+01,1.0791456763867650181e+02,2.59729196435699227762e+00,20,NULL);
CREATE TABLE estimation_samples (
	estimation_id INTEGER NOT NULL, 
	run_id INTEGER NOT NULL, 
	municipality TEXT NOT NULL, 
	PRIMARY KEY (estimation_id, run_id, municipality), 
	FOREIGN KEY(estimation_id) REFERENCES estimations (estimation_id), 
	FOREIGN KEY(run_id) REFERENCES runs (run_id)
)
 WITHOUT ROWID

;
INSERT INTO "estimation_samples" VALUES(1,1,'2A004');
INSERT INTO "estimation_samples" VALUES(1,2,'01004');
INSERT INTO "estimation_samples" VALUES(1,3,'01004');
INSERT INTO "estimation_samples" VALUES(1,3,'2A004');
CREATE TABLE estimations (
	estimation_id INTEGER NOT NULL, 
	request_hash TEXT NOT NULL, 
	first_year INTEGER NOT NULL, 
	last_year INTEGER NOT NULL, 
	run_ids TEXT NOT NULL, 
	groups_seen SMALLINT NOT NULL, 
	rotation_groups SMALLINT NOT NULL, 
	method TEXT NOT NULL, 
	confidence DOUBLE NOT NULL, 
	calibration_frame_ids TEXT, 
	nonresponse TEXT NOT NULL, 
	responses TEXT NOT NULL, 
	responses_hash TEXT NOT NULL, 
	warnings JSON NOT NULL, 
	versions JSON NOT NULL, 
	operator TEXT NOT NULL, 
	estimated_at DATETIME NOT NULL, 
	PRIMARY KEY (estimation_id), 
	UNIQUE (request_hash)
);
INSERT INTO "estimations" VALUES(1,'5a4172d699a2157b097b3ffd88615cd85b388c2f58811d1417c330d4bd2c11bc',2024,2025,'1,2,3',2,2,'anchored_contrast',0.95,NULL,'stop','DataFrame','4d905b373265a4326fbb2930e97de18eb2f4265ea984ed063b923b9f842fb173','["Left out 30 responses for addresses not in the sample: \"01004-0000\", \"01004-0001\", \"01004-0003\", \"01004-0004\", \"01004-0006\" and 25 more."]','{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}','tests','2026-12-21 12:56:15.003338');
CREATE TABLE frame_addresses (
	frame_id INTEGER NOT NULL, 
	municipality TEXT NOT NULL, 
	rotation_group SMALLINT NOT NULL, 
	address_id TEXT NOT NULL, 
	dwellings INTEGER NOT NULL, 
	group_given BOOLEAN NOT NULL, 
	late_arrival BOOLEAN NOT NULL, 
	address_type TEXT, 
	district TEXT, 
	kept TEXT, 
	PRIMARY KEY (frame_id, municipality, rotation_group, address_id)
)
 WITHOUT ROWID

;
INSERT INTO "frame_addresses" VALUES(1,'01004',1,'01004-0000',0,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'01004',1,'01004-0001',7,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'01004',1,'01004-0002',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'01004',1,'01004-0003',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'01004',1,'01004-0004',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'01004',1,'01004-0009',3,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'01004',1,'01004-0010',3,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'01004',1,'01004-0012',3,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'01004',1,'01004-0018',1,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'01004',1,'01004-0019',1,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'01004',1,'01004-0020',69,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'01004',1,'01004-0021',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'01004',2,'01004-0005',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'01004',2,'01004-0006',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'01004',2,'01004-0007',49,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'01004',2,'01004-0008',3,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'01004',2,'01004-0011',3,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'01004',2,'01004-0013',3,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'01004',2,'01004-0014',17,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'01004',2,'01004-0015',1,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'01004',2,'01004-0016',1,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'01004',2,'01004-0017',1,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'01004',2,'01004-0022',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'01004',2,'01004-0023',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'2A004',1,'2A004-0001',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'2A004',1,'2A004-0007',3,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'2A004',1,'2A004-0008',3,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'2A004',1,'2A004-0012',0,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'2A004',1,'2A004-0013',3,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'2A004',1,'2A004-0016',1,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'2A004',1,'2A004-0017',1,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'2A004',1,'2A004-0018',1,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'2A004',1,'2A004-0019',34,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'2A004',1,'2A004-0020',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'2A004',1,'2A004-0022',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'2A004',1,'2A004-0023',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'2A004',2,'2A004-0000',1,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'2A004',2,'2A004-0002',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'2A004',2,'2A004-0003',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'2A004',2,'2A004-0004',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'2A004',2,'2A004-0005',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'2A004',2,'2A004-0006',20,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'2A004',2,'2A004-0009',3,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'2A004',2,'2A004-0010',3,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'2A004',2,'2A004-0011',3,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'2A004',2,'2A004-0014',1,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'2A004',2,'2A004-0015',1,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(1,'2A004',2,'2A004-0021',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'01004',1,'01004-0002',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'01004',1,'01004-0003',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'01004',1,'01004-0004',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'01004',1,'01004-0009',3,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'01004',1,'01004-0010',3,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'01004',1,'01004-0012',3,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'01004',1,'01004-0018',1,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'01004',1,'01004-0019',1,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'01004',1,'01004-0020',69,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'01004',1,'01004-0021',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'01004',1,'01004-0091',1,0,1,NULL,NULL,'{"street":null}');
INSERT INTO "frame_addresses" VALUES(2,'01004',2,'01004-0005',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'01004',2,'01004-0006',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'01004',2,'01004-0007',49,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'01004',2,'01004-0008',3,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'01004',2,'01004-0011',3,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'01004',2,'01004-0013',3,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'01004',2,'01004-0014',17,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'01004',2,'01004-0015',1,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'01004',2,'01004-0016',1,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'01004',2,'01004-0017',1,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'01004',2,'01004-0022',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'01004',2,'01004-0023',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'01004',2,'01004-0090',3,0,1,NULL,NULL,'{"street":null}');
INSERT INTO "frame_addresses" VALUES(2,'2A004',1,'2A004-0001',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'2A004',1,'2A004-0007',3,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'2A004',1,'2A004-0008',3,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'2A004',1,'2A004-0012',0,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'2A004',1,'2A004-0013',3,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'2A004',1,'2A004-0016',1,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'2A004',1,'2A004-0017',1,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'2A004',1,'2A004-0018',1,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'2A004',1,'2A004-0019',34,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'2A004',1,'2A004-0020',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'2A004',1,'2A004-0022',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'2A004',1,'2A004-0023',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'2A004',2,'2A004-0000',1,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'2A004',2,'2A004-0002',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'2A004',2,'2A004-0003',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'2A004',2,'2A004-0004',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'2A004',2,'2A004-0005',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'2A004',2,'2A004-0006',20,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'2A004',2,'2A004-0009',3,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'2A004',2,'2A004-0010',3,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'2A004',2,'2A004-0011',3,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'2A004',2,'2A004-0014',1,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'2A004',2,'2A004-0015',1,0,0,NULL,'nord','{"street":"rue de l''Été"}');
INSERT INTO "frame_addresses" VALUES(2,'2A004',2,'2A004-0021',2,0,0,NULL,'nord','{"street":"rue de l''Été"}');
CREATE TABLE frame_groups (
	frame_id INTEGER NOT NULL, 
	municipality TEXT NOT NULL, 
	rotation_group SMALLINT NOT NULL, 
	addresses INTEGER NOT NULL, 
	dwellings BIGINT NOT NULL, 
	PRIMARY KEY (frame_id, municipality, rotation_group), 
	FOREIGN KEY(frame_id) REFERENCES frames (frame_id)
)
 WITHOUT ROWID

;
INSERT INTO "frame_groups" VALUES(1,'01004',1,11,95);
INSERT INTO "frame_groups" VALUES(1,'01004',2,12,86);
INSERT INTO "frame_groups" VALUES(1,'2A004',1,11,54);
INSERT INTO "frame_groups" VALUES(1,'2A004',2,12,42);
INSERT INTO "frame_groups" VALUES(2,'01004',1,11,89);
INSERT INTO "frame_groups" VALUES(2,'01004',2,13,89);
INSERT INTO "frame_groups" VALUES(2,'2A004',1,11,54);
INSERT INTO "frame_groups" VALUES(2,'2A004',2,12,42);
CREATE TABLE frame_municipalities (
	frame_id INTEGER NOT NULL, 
	municipality TEXT NOT NULL, 
	addresses INTEGER NOT NULL, 
	out_of_scope INTEGER NOT NULL, 
	dwellings BIGINT NOT NULL, 
	size_counts JSON NOT NULL, 
	content_hash TEXT NOT NULL, 
	assignment_hash TEXT NOT NULL, 
	PRIMARY KEY (frame_id, municipality), 
	FOREIGN KEY(frame_id) REFERENCES frames (frame_id)
);
INSERT INTO "frame_municipalities" VALUES(1,'01004',23,1,181,'[[0, 1], [1, 5], [2, 8], [3, 6], [7, 1], [17, 1], [49, 1], [69, 1]]','3881b5a632c003319223686c4888c9eae3f4ee4bbd543d0069210bee6af63d4c','b242ae0be822cf79c1462bb3bdc78f1e47ab2ff5fd6002bedefade326383dace');
INSERT INTO "frame_municipalities" VALUES(1,'2A004',23,1,96,'[[0, 1], [1, 6], [2, 9], [3, 6], [20, 1], [34, 1]]','f34de6a8b363d562f311214257cb1379aab0940d0ad3582b578556b2bad7738b','1add129f7f396b5669f243f956e7ae7b7e47f4e6c5f7cad70edaeddd3d672cfa');
INSERT INTO "frame_municipalities" VALUES(2,'01004',24,0,178,'[[1, 6], [2, 8], [3, 7], [17, 1], [49, 1], [69, 1]]','88b0571bced75ab1b855b3a6ae564262475b36d0d967cd7476abead5e78cab96','93683abaa9e6fe06b5eb9de1eea0f2f4b81eefd1be79de5ad5f8da947f56b223');
INSERT INTO "frame_municipalities" VALUES(2,'2A004',23,1,96,'[[0, 1], [1, 6], [2, 9], [3, 6], [20, 1], [34, 1]]','f34de6a8b363d562f311214257cb1379aab0940d0ad3582b578556b2bad7738b','1add129f7f396b5669f243f956e7ae7b7e47f4e6c5f7cad70edaeddd3d672cfa');
CREATE TABLE frames (
	frame_id INTEGER NOT NULL, 
	content_hash TEXT NOT NULL, 
	assignment_hash TEXT NOT NULL, 
	source TEXT NOT NULL, 
	design JSON NOT NULL, 
	seed BIGINT NOT NULL, 
	rows_read BIGINT NOT NULL, 
	addresses BIGINT NOT NULL, 
	out_of_scope BIGINT NOT NULL, 
	set_aside BIGINT NOT NULL, 
	dwellings BIGINT NOT NULL, 
	municipalities INTEGER NOT NULL, 
	changes JSON, 
	notes JSON NOT NULL, 
	versions JSON NOT NULL, 
	operator TEXT NOT NULL, 
	imported_at DATETIME NOT NULL, 
	flow_run_id TEXT, 
	PRIMARY KEY (frame_id)
);
INSERT INTO "frames" VALUES(1,'11923ca7c79c18b745ea319f4edd12447208f29c672f86d893d66b71721cf928','0e1611e22cc9cfa1dfa1fb3d2a184e40c3230e90726b0ed4c6a5b3d201fa8933','DataFrame','{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": []}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": null}, "checks": {"max_dwelling_change": 0.2}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}',1,48,46,2,0,277,2,NULL,'[]','{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}','tests','2026-12-21 12:56:14.496045',NULL);
INSERT INTO "frames" VALUES(2,'f29b42afdd0ed4ecd9d87a6d3aa6a7ac225f4a968653bf9ace997aaf844b8300','bbbbd2f714bacdaa9367cd0a585335c6bbd26d03e26fcd2c9f35744aa469fc80','DataFrame','{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": []}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": null}, "checks": {"max_dwelling_change": 0.2}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}',3,49,47,1,1,274,2,'{"added": 2, "returned": 0, "removed": 2, "moved": 0, "resized": 0, "regrouped": 0, "new_municipalities": [], "absent_municipalities": [], "drift": []}','[]','{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}','tests','2026-12-21 12:56:14.650867',NULL);
CREATE TABLE run_municipalities (
	run_id INTEGER NOT NULL, 
	municipality TEXT NOT NULL, 
	large_threshold BIGINT NOT NULL, 
	rate DOUBLE, 
	rate_limit TEXT, 
	target_share DOUBLE, 
	addresses INTEGER NOT NULL, 
	dwellings BIGINT NOT NULL, 
	sample_size INTEGER NOT NULL, 
	expected_dwellings DOUBLE NOT NULL, 
	selected_dwellings BIGINT NOT NULL, 
	result_hash TEXT NOT NULL, 
	PRIMARY KEY (run_id, municipality), 
	FOREIGN KEY(run_id) REFERENCES runs (run_id)
)
 WITHOUT ROWID

;
INSERT INTO "run_municipalities" VALUES(1,'01004',70,0.4,NULL,0.4,11,95,4,3.45454545454545467473e+01,13,'bbf75c0ec74da137fd6cd33b80a08d376617569563ff6fc345e8afb6097a889a');
INSERT INTO "run_municipalities" VALUES(1,'2A004',60,0.4,NULL,0.4,11,54,4,1.96363636363636295811e+01,40,'d66ff6491254cc502c3e808baa8c9083eba4bef51303f7266645add9e1c4d83f');
INSERT INTO "run_municipalities" VALUES(2,'01004',70,3.93181818181818187873e-01,NULL,0.4,11,89,5,3.61999999999999886321e+01,9,'52350a0622e583416308dd830b344a5a7839e1150db1752f626599250d1061f8');
INSERT INTO "run_municipalities" VALUES(3,'01004',70,3.79069767441860439038e-01,NULL,0.4,13,89,6,7.58999999999999772634e+01,76,'4b327596979e92b1e116883799a546e40ecca91e75094437bcd94ad8b4e38887');
INSERT INTO "run_municipalities" VALUES(3,'2A004',60,0.4,NULL,0.4,12,42,5,2.90909090909090934928e+01,29,'96a595a125950e4b6c527cf5150470ed0fb1c720f55015f3d6e08dfd886a4863');
CREATE TABLE runs (
	run_id INTEGER NOT NULL, 
	state TEXT NOT NULL, 
	year INTEGER NOT NULL, 
	rotation_group SMALLINT NOT NULL, 
	frame_id INTEGER NOT NULL, 
	design JSON NOT NULL, 
	design_hash TEXT NOT NULL, 
	seed BIGINT NOT NULL, 
	first_seed BIGINT NOT NULL, 
	seed_changed BOOLEAN NOT NULL, 
	method_version INTEGER NOT NULL, 
	parent_run_id INTEGER, 
	reason TEXT, 
	scope JSON NOT NULL, 
	request_hash TEXT NOT NULL, 
	history_mark INTEGER NOT NULL, 
	publication INTEGER, 
	result_hash TEXT, 
	accepted_changes JSON NOT NULL, 
	notes JSON NOT NULL, 
	versions JSON NOT NULL, 
	operator TEXT NOT NULL, 
	started_at DATETIME NOT NULL, 
	completed_at DATETIME, 
	flow_run_id TEXT, 
	PRIMARY KEY (run_id), 
	CONSTRAINT runs_state CHECK (state IN ('pending', 'complete', 'abandoned')), 
	FOREIGN KEY(frame_id) REFERENCES frames (frame_id), 
	FOREIGN KEY(parent_run_id) REFERENCES runs (run_id), 
	UNIQUE (publication)
);
INSERT INTO "runs" VALUES(1,'complete',2024,1,1,'{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": []}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": null}, "checks": {"max_dwelling_change": 0.2}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}','ae32f7c69081194fde5215df5455410ef382c39aa86859a910109682e5d46c51',2,2,0,1,NULL,NULL,'{"drawn": ["01004", "2A004"], "withdrawn": []}','99dd87a0e5517bfc21dc70e0b50740379e7f411ff847741dddcc41d8e5f6aa89',0,1,'c1896df58146e0987a2944db9e97e5d6eba200e6e49d49bb60a1a7422657a016','{}','[]','{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}','tests','2026-12-21 12:56:14.537146','2026-12-21 12:56:14.583354',NULL);
INSERT INTO "runs" VALUES(2,'complete',2024,1,2,'{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": []}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": null}, "checks": {"max_dwelling_change": 0.2}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}','ae32f7c69081194fde5215df5455410ef382c39aa86859a910109682e5d46c51',4,2,1,1,1,'corrected register','{"drawn": ["01004"], "withdrawn": []}','678b5d98a2ec2fea6e007f5b80c886beb06411668cb12a33fcbce0b182fc3e39',0,2,'ca69f46255237d49f451b923f3583cc37b114d887a843d13964cd69140a82b6d','{}','[]','{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}','tests','2026-12-21 12:56:14.674736','2026-12-21 12:56:14.713432',NULL);
INSERT INTO "runs" VALUES(3,'complete',2025,2,2,'{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": []}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": "dwellings"}, "checks": {"max_dwelling_change": 0.2}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}','6ee49c5066ab049e7c5617855553432244e64f07f8f9e667bbe2d6d34650bd85',5,5,0,1,NULL,NULL,'{"drawn": ["01004", "2A004"], "withdrawn": []}','f93ddc642cc6364673fe04bf92bde1d7110d3b0cbedacfff7d430f03092d968c',2,3,'ac0aec7745fc4cdc40a9e96eb694b0d1dd46604d3d157864f30e5b028d85dedd','{}','["The design has changed since 2024: sample.size from unset to dwellings."]','{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}','tests','2026-12-21 12:56:14.754317','2026-12-21 12:56:14.800751',NULL);
CREATE TABLE set_aside_rows (
	frame_id INTEGER NOT NULL, 
	line BIGINT NOT NULL, 
	address_id TEXT, 
	reason TEXT NOT NULL, 
	cells TEXT NOT NULL, 
	PRIMARY KEY (frame_id, line)
);
INSERT INTO "set_aside_rows" VALUES(2,49,'01004-0092','dwellings must be a whole number, 0 or more','{"address_id":"01004-0092","district":null,"dwellings":"-8","municipality":"01004","street":null}');
CREATE TABLE strata (
	run_id INTEGER NOT NULL, 
	municipality TEXT NOT NULL, 
	address_type TEXT NOT NULL, 
	addresses INTEGER NOT NULL, 
	dwellings BIGINT NOT NULL, 
	sample_size INTEGER NOT NULL, 
	selected_dwellings BIGINT NOT NULL, 
	PRIMARY KEY (run_id, municipality, address_type), 
	FOREIGN KEY(run_id) REFERENCES runs (run_id)
)
 WITHOUT ROWID

;
INSERT INTO "strata" VALUES(1,'01004','other',11,95,4,13);
INSERT INTO "strata" VALUES(1,'2A004','other',11,54,4,40);
INSERT INTO "strata" VALUES(2,'01004','new',1,1,1,1);
INSERT INTO "strata" VALUES(2,'01004','other',10,88,4,8);
INSERT INTO "strata" VALUES(3,'01004','new',1,3,1,3);
INSERT INTO "strata" VALUES(3,'01004','other',12,86,5,73);
INSERT INTO "strata" VALUES(3,'2A004','other',12,42,5,29);
CREATE TABLE supersessions (
	superseded_run_id INTEGER NOT NULL, 
	municipality TEXT NOT NULL, 
	run_id INTEGER NOT NULL, 
	PRIMARY KEY (superseded_run_id, municipality), 
	FOREIGN KEY(superseded_run_id) REFERENCES runs (run_id), 
	FOREIGN KEY(run_id) REFERENCES runs (run_id)
)
 WITHOUT ROWID

;
INSERT INTO "supersessions" VALUES(1,'01004',2);
CREATE TABLE units (
	run_id INTEGER NOT NULL, 
	municipality TEXT NOT NULL, 
	address_type TEXT NOT NULL, 
	position INTEGER NOT NULL, 
	address_id TEXT NOT NULL, 
	dwellings INTEGER NOT NULL, 
	late_arrival BOOLEAN NOT NULL, 
	pi DOUBLE NOT NULL, 
	selected BOOLEAN NOT NULL, 
	selection_rank INTEGER, 
	joint_out DOUBLE NOT NULL, 
	joint_in DOUBLE NOT NULL, 
	level_out INTEGER NOT NULL, 
	level_in INTEGER NOT NULL, 
	PRIMARY KEY (run_id, municipality, address_type, position)
)
 WITHOUT ROWID

;
INSERT INTO "units" VALUES(1,'01004','other',1,'01004-0020',69,0,3.63636363636363646456e-01,0,NULL,3.63636363636363646456e-01,3.63636363636363646456e-01,0,0);
INSERT INTO "units" VALUES(1,'01004','other',2,'01004-0001',7,0,3.63636363636363646456e-01,1,1,3.63636363636363646456e-01,3.63636363636363646456e-01,0,0);
INSERT INTO "units" VALUES(1,'01004','other',3,'01004-0009',3,0,3.63636363636363646456e-01,0,NULL,1.69696969696969679475e+00,2.386363636363636187e-01,0,0);
INSERT INTO "units" VALUES(1,'01004','other',4,'01004-0010',3,0,3.63636363636363646456e-01,0,NULL,9.69696969696969723884e+00,1.36363636363636357012e-02,0,0);
INSERT INTO "units" VALUES(1,'01004','other',5,'01004-0012',3,0,3.63636363636363646456e-01,1,2,9.69696969696969723884e+00,1.36363636363636357012e-02,0,0);
INSERT INTO "units" VALUES(1,'01004','other',6,'01004-0002',2,0,3.63636363636363646456e-01,0,NULL,7.63636363636363597624e+01,5.3030303030303024836e-03,0,0);
INSERT INTO "units" VALUES(1,'01004','other',7,'01004-0003',2,0,3.63636363636363646456e-01,0,NULL,1.96363636363636373969e+02,6.73400673400673327809e-04,0,0);
INSERT INTO "units" VALUES(1,'01004','other',8,'01004-0004',2,0,3.63636363636363646456e-01,0,NULL,1.96363636363636373969e+02,6.73400673400673327809e-04,0,0);
INSERT INTO "units" VALUES(1,'01004','other',9,'01004-0021',2,0,3.63636363636363646456e-01,1,3,3.43636363636363694243e+03,1.17845117845117826945e-04,0,0);
INSERT INTO "units" VALUES(1,'01004','other',10,'01004-0018',1,0,3.63636363636363646456e-01,0,NULL,5.23636363636363785182e+03,2.52525252525252491163e-05,0,0);
INSERT INTO "units" VALUES(1,'01004','other',11,'01004-0019',1,0,3.63636363636363646456e-01,1,4,0.0,2.52525252525252491163e-05,2,0);
INSERT INTO "units" VALUES(1,'2A004','other',1,'2A004-0019',34,0,3.63636363636363646456e-01,1,1,3.63636363636363646456e-01,3.63636363636363646456e-01,0,0);
INSERT INTO "units" VALUES(1,'2A004','other',2,'2A004-0007',3,0,3.63636363636363646456e-01,0,NULL,3.63636363636363646456e-01,3.63636363636363646456e-01,0,0);
INSERT INTO "units" VALUES(1,'2A004','other',3,'2A004-0008',3,0,3.63636363636363646456e-01,1,2,1.69696969696969679475e+00,2.386363636363636187e-01,0,0);
INSERT INTO "units" VALUES(1,'2A004','other',4,'2A004-0013',3,0,3.63636363636363646456e-01,0,NULL,9.69696969696969723884e+00,1.36363636363636357012e-02,0,0);
INSERT INTO "units" VALUES(1,'2A004','other',5,'2A004-0001',2,0,3.63636363636363646456e-01,0,NULL,9.69696969696969723884e+00,1.36363636363636357012e-02,0,0);
INSERT INTO "units" VALUES(1,'2A004','other',6,'2A004-0020',2,0,3.63636363636363646456e-01,0,NULL,7.63636363636363597624e+01,5.3030303030303024836e-03,0,0);
INSERT INTO "units" VALUES(1,'2A004','other',7,'2A004-0022',2,0,3.63636363636363646456e-01,0,NULL,1.96363636363636373969e+02,6.73400673400673327809e-04,0,0);
INSERT INTO "units" VALUES(1,'2A004','other',8,'2A004-0023',2,0,3.63636363636363646456e-01,1,3,1.96363636363636373969e+02,6.73400673400673327809e-04,0,0);
INSERT INTO "units" VALUES(1,'2A004','other',9,'2A004-0016',1,0,3.63636363636363646456e-01,1,4,3.43636363636363694243e+03,1.17845117845117826945e-04,0,0);
INSERT INTO "units" VALUES(1,'2A004','other',10,'2A004-0017',1,0,3.63636363636363646456e-01,0,NULL,5.23636363636363785182e+03,2.52525252525252491163e-05,0,0);
INSERT INTO "units" VALUES(1,'2A004','other',11,'2A004-0018',1,0,3.63636363636363646456e-01,0,NULL,0.0,2.52525252525252491163e-05,2,0);
INSERT INTO "units" VALUES(2,'01004','new',1,'01004-0091',1,1,1.0,1,1,0.0,0.0,0,0);
INSERT INTO "units" VALUES(2,'01004','other',1,'01004-0020',69,0,0.4,0,NULL,0.4,0.4,0,0);
INSERT INTO "units" VALUES(2,'01004','other',2,'01004-0009',3,0,0.4,1,1,0.4,0.4,0,0);
INSERT INTO "units" VALUES(2,'01004','other',3,'01004-0010',3,0,0.4,0,NULL,2.40000000000000035527e+00,1.50000000000000022204e-01,0,0);
INSERT INTO "units" VALUES(2,'01004','other',4,'01004-0012',3,0,0.4,0,NULL,6.4,0.025,0,0);
INSERT INTO "units" VALUES(2,'01004','other',5,'01004-0002',2,0,0.4,1,2,0.0,0.025,2,0);
INSERT INTO "units" VALUES(2,'01004','other',6,'01004-0003',2,0,0.4,0,NULL,0.4,0.4,2,2);
INSERT INTO "units" VALUES(2,'01004','other',7,'01004-0004',2,0,0.4,0,NULL,0.4,0.4,2,2);
INSERT INTO "units" VALUES(2,'01004','other',8,'01004-0021',2,0,0.4,1,3,2.40000000000000035527e+00,1.50000000000000022204e-01,2,2);
INSERT INTO "units" VALUES(2,'01004','other',9,'01004-0018',1,0,0.4,1,4,6.4,0.025,2,2);
INSERT INTO "units" VALUES(2,'01004','other',10,'01004-0019',1,0,0.4,0,NULL,0.0,0.025,4,2);
INSERT INTO "units" VALUES(3,'01004','new',1,'01004-0090',3,1,1.0,1,1,0.0,0.0,0,0);
INSERT INTO "units" VALUES(3,'01004','other',1,'01004-0007',49,0,1.0,1,1,0.0,0.0,0,0);
INSERT INTO "units" VALUES(3,'01004','other',2,'01004-0014',17,0,1.0,1,2,0.0,0.0,0,0);
INSERT INTO "units" VALUES(3,'01004','other',3,'01004-0008',3,0,0.45,1,3,0.45,0.45,0,0);
INSERT INTO "units" VALUES(3,'01004','other',4,'01004-0011',3,0,0.45,0,NULL,0.45,0.45,0,0);
INSERT INTO "units" VALUES(3,'01004','other',5,'01004-0013',3,0,0.45,0,NULL,4.95,6.11111111111111160454e-02,0,0);
INSERT INTO "units" VALUES(3,'01004','other',6,'01004-0005',2,0,0.3,1,4,5.01428571428571423496e+00,1.79487179487179474013e-02,0,0);
INSERT INTO "units" VALUES(3,'01004','other',7,'01004-0006',2,0,0.3,0,NULL,5.01428571428571423496e+00,1.79487179487179474013e-02,0,0);
INSERT INTO "units" VALUES(3,'01004','other',8,'01004-0022',2,0,0.3,1,5,2.22299999999999982943e+02,2.20422852001799342638e-03,0,0);
INSERT INTO "units" VALUES(3,'01004','other',9,'01004-0023',2,0,0.3,0,NULL,2.85814285714285688296e+02,3.14889788573999122867e-04,0,0);
INSERT INTO "units" VALUES(3,'01004','other',10,'01004-0015',1,0,0.15,0,NULL,1.42907142857142844148e+02,1.57444894286999561433e-04,0,0);
INSERT INTO "units" VALUES(3,'01004','other',11,'01004-0016',1,0,0.15,0,NULL,1.42907142857142844148e+02,1.57444894286999561433e-04,0,0);
INSERT INTO "units" VALUES(3,'01004','other',12,'01004-0017',1,0,0.15,0,NULL,0.0,1.57444894286999561433e-04,2,0);
INSERT INTO "units" VALUES(3,'2A004','other',1,'2A004-0006',20,0,1.0,1,1,0.0,0.0,0,0);
INSERT INTO "units" VALUES(3,'2A004','other',2,'2A004-0009',3,0,5.45454545454545414173e-01,0,NULL,5.45454545454545414173e-01,5.45454545454545414173e-01,0,0);
INSERT INTO "units" VALUES(3,'2A004','other',3,'2A004-0010',3,0,5.45454545454545414173e-01,1,2,5.45454545454545525196e-01,3.78787878787878784514e-01,0,0);
INSERT INTO "units" VALUES(3,'2A004','other',4,'2A004-0011',3,0,5.45454545454545414173e-01,1,3,6.54545454545454497008e+00,4.54545454545454488681e-02,0,0);
INSERT INTO "units" VALUES(3,'2A004','other',5,'2A004-0002',2,0,3.63636363636363646456e-01,0,NULL,0.0,3.03030303030303038713e-02,2,0);
INSERT INTO "units" VALUES(3,'2A004','other',6,'2A004-0003',2,0,3.63636363636363646456e-01,1,4,3.63636363636363646456e-01,3.63636363636363646456e-01,2,2);
INSERT INTO "units" VALUES(3,'2A004','other',7,'2A004-0004',2,0,3.63636363636363646456e-01,0,NULL,3.63636363636363646456e-01,3.63636363636363646456e-01,2,2);
INSERT INTO "units" VALUES(3,'2A004','other',8,'2A004-0005',2,0,3.63636363636363646456e-01,0,NULL,1.69696969696969679475e+00,2.386363636363636187e-01,2,2);
INSERT INTO "units" VALUES(3,'2A004','other',9,'2A004-0021',2,0,3.63636363636363646456e-01,0,NULL,9.69696969696969723884e+00,1.36363636363636357012e-02,2,2);
INSERT INTO "units" VALUES(3,'2A004','other',10,'2A004-0000',1,0,1.81818181818181823228e-01,1,5,4.84848484848484861942e+00,6.81818181818181785064e-03,2,2);
INSERT INTO "units" VALUES(3,'2A004','other',11,'2A004-0014',1,0,1.81818181818181823228e-01,0,NULL,4.84848484848484861942e+00,6.81818181818181785064e-03,2,2);
INSERT INTO "units" VALUES(3,'2A004','other',12,'2A004-0015',1,0,1.81818181818181823228e-01,0,NULL,0.0,6.81818181818181785064e-03,4,2);
CREATE INDEX units_surveyed_arrivals ON units (address_id) WHERE late_arrival AND selected;
CREATE INDEX current_samples_by_run ON current_samples (run_id);
CREATE INDEX current_samples_by_municipality ON current_samples (municipality);
CREATE INDEX supersessions_by_run ON supersessions (run_id, municipality);
CREATE VIEW v_frames AS
-- One row per frame. rows_read = addresses + out_of_scope + set_aside.
SELECT
    frame_id,
    source,
    rows_read,
    addresses,
    out_of_scope,
    set_aside,
    dwellings,
    municipalities,
    seed,
    content_hash,
    operator,
    imported_at,
    flow_run_id
FROM frames;
CREATE VIEW v_set_aside AS
-- One row per register row that an import set aside.
SELECT frame_id, line, address_id, reason, cells /*postgresql ::json*/ AS cells
FROM set_aside_rows;
CREATE VIEW v_runs AS
-- One row per complete run.
SELECT
    r.run_id,
    r.year,
    r.rotation_group,
    r.frame_id,
    r.seed,
    CASE
        WHEN NOT EXISTS (SELECT 1 FROM supersessions s WHERE s.superseded_run_id = r.run_id)
            THEN 'current'
        WHEN EXISTS (SELECT 1 FROM current_samples c WHERE c.run_id = r.run_id)
            THEN 'partly superseded'
        ELSE 'superseded'
    END AS status,
    r.reason,
    r.parent_run_id,
    r.seed_changed,
    r.first_seed,
    COALESCE(t.municipalities, 0) AS municipalities,
    COALESCE(t.addresses, 0) AS addresses,
    COALESCE(t.dwellings, 0) AS dwellings,
    COALESCE(t.sample_size, 0) AS sample_size,
    COALESCE(t.selected_dwellings, 0) AS selected_dwellings,
    r.method_version,
    f.content_hash AS frame_hash,
    r.design_hash,
    r.result_hash,
    r.operator,
    r.completed_at,
    r.flow_run_id
FROM runs r
JOIN frames f ON f.frame_id = r.frame_id
LEFT JOIN (
    SELECT
        run_id,
        COUNT(*) AS municipalities,
        SUM(addresses) AS addresses,
        CAST(SUM(dwellings) AS BIGINT) AS dwellings,
        SUM(sample_size) AS sample_size,
        CAST(SUM(selected_dwellings) AS BIGINT) AS selected_dwellings
    FROM run_municipalities
    GROUP BY run_id
) t ON t.run_id = r.run_id
WHERE r.state = 'complete';
CREATE VIEW v_strata AS
-- One row per stratum of a run. A stratum with no address has no row.
SELECT
    s.run_id,
    r.year,
    s.municipality,
    s.address_type,
    r.rotation_group,
    s.addresses,
    s.sample_size,
    s.dwellings,
    s.selected_dwellings
FROM runs r
JOIN strata s ON s.run_id = r.run_id
WHERE r.state = 'complete';
CREATE VIEW v_units AS
-- One row per address in scope of the year's rotation group.
-- CROSS JOIN makes SQLite start from the few runs, and so seek a municipality in the key of units.
SELECT
    u.run_id,
    r.year,
    u.municipality,
    u.address_type,
    r.rotation_group,
    u.position,
    u.address_id,
    u.dwellings,
    u.pi,
    u.selected,
    a.district,
    a.kept /*postgresql ::jsonb*/ AS kept,
    u.selection_rank,
    u.joint_out,
    u.joint_in,
    u.level_out,
    u.level_in
FROM runs r
CROSS JOIN units u
LEFT JOIN frame_addresses a
    ON a.frame_id = r.frame_id
    AND a.municipality = u.municipality
    AND a.rotation_group = r.rotation_group
    AND a.address_id = u.address_id
WHERE r.state = 'complete' AND u.run_id = r.run_id;
CREATE VIEW v_sample AS
-- One row per selected address. The weight expands to the rotation group, not the municipality.
SELECT u.*, 1.0 / u.pi AS weight
FROM v_units u
WHERE u.selected;
CREATE VIEW v_current_sample AS
-- One row per selected address that no rerun has superseded.
SELECT s.*
FROM current_samples c
JOIN v_sample s ON s.run_id = c.run_id AND s.municipality = c.municipality AND s.year = c.year;
CREATE VIEW v_joint_probabilities AS
-- One row per pair of selected addresses in a stratum, k before l in the sort.
-- The factors hold a running product, rescaled by 1e-30 at each level (sampling/joint.py).
-- CROSS JOIN makes SQLite start from the few runs, and so seek a municipality in the key of units.
SELECT
    k.run_id,
    r.year,
    k.municipality,
    k.address_type,
    r.rotation_group,
    k.address_id AS address_k,
    l.address_id AS address_l,
    k.position AS position_k,
    l.position AS position_l,
    k.pi AS pi_k,
    l.pi AS pi_l,
    k.pi * l.pi - CASE l.level_in - k.level_out
        WHEN 0 THEN k.joint_out * l.joint_in
        WHEN 1 THEN k.joint_out * l.joint_in * 1e-30
        ELSE 0
    END AS pi_kl
FROM runs r
CROSS JOIN units k
CROSS JOIN units l
WHERE r.state = 'complete'
    AND k.run_id = r.run_id
    AND l.run_id = k.run_id
    AND l.municipality = k.municipality
    AND l.address_type = k.address_type
    AND l.position > k.position
    AND k.selected
    AND l.selected;
CREATE VIEW v_run_changes AS
-- One row per address that a rerun added to the sample or removed from it.
-- Grouping finds them in one pass, where an anti-join would need an index on address_id.
SELECT
    run_id,
    superseded_run_id,
    year,
    municipality,
    address_id,
    MIN(change) AS change,
    MIN(dwellings) AS dwellings
FROM (
    SELECT
        u.run_id, s.superseded_run_id, r.year, u.municipality, u.address_id, u.dwellings,
        'added' AS change
    FROM runs r
    JOIN units u ON u.run_id = r.run_id
    LEFT JOIN supersessions s ON s.run_id = u.run_id AND s.municipality = u.municipality
    WHERE r.state = 'complete' AND r.parent_run_id IS NOT NULL AND u.selected
    UNION ALL
    SELECT
        s.run_id, s.superseded_run_id, r.year, s.municipality, u.address_id, u.dwellings,
        'removed' AS change
    FROM supersessions s
    JOIN runs r ON r.run_id = s.run_id
    JOIN units u ON u.run_id = s.superseded_run_id AND u.municipality = s.municipality
    WHERE u.selected
) both_samples
GROUP BY run_id, superseded_run_id, year, municipality, address_id
HAVING COUNT(*) = 1;
CREATE VIEW v_municipality_years AS
-- One row per municipality and survey year, from its current sample.
SELECT
    c.year,
    c.municipality,
    r.rotation_group,
    c.run_id,
    r.frame_id,
    f.addresses AS frame_addresses,
    f.dwellings AS frame_dwellings,
    m.addresses,
    m.dwellings,
    m.sample_size,
    m.selected_dwellings,
    m.target_share,
    m.expected_dwellings / NULLIF(m.dwellings, 0) AS expected_share,
    CAST(m.selected_dwellings AS DOUBLE PRECISION) / NULLIF(m.dwellings, 0) AS achieved_share,
    m.rate,
    m.rate_limit,
    m.large_threshold,
    r.seed_changed,
    r.reason
FROM current_samples c
JOIN runs r ON r.run_id = c.run_id
JOIN run_municipalities m ON m.run_id = c.run_id AND m.municipality = c.municipality
JOIN frame_municipalities f ON f.frame_id = r.frame_id AND f.municipality = c.municipality;
CREATE VIEW v_cycle_coverage AS
-- One row per municipality and survey year: what the cycle that ends in that year has covered.
-- A cycle is as many years as there are rotation groups, not counting the skipped ones.
-- The databases read JSON differently: PostgreSQL takes the start of those lines, SQLite the end.
WITH rotations AS (
    SELECT
        run_id,
        year,
        design,
        CAST(
            /*postgresql design->'rotation'->>'groups' --*/ json_extract(design, '$.rotation.groups')
            AS INTEGER
        ) AS rotation_groups
    FROM runs
    WHERE state = 'complete'
),
skips AS (
    SELECT DISTINCT r.run_id, CAST(CAST(value AS TEXT) AS NUMERIC) AS year
    FROM
        rotations r,
        /*postgresql json_array_elements_text(r.design->'rotation'->'skipped_years') --*/ json_each(r.design, '$.rotation.skipped_years')
),
cycle_years AS (
    SELECT r.run_id, r.rotation_groups, earlier.year
    FROM rotations r
    JOIN (SELECT DISTINCT year FROM runs) earlier ON earlier.year <= r.year
    WHERE
        NOT EXISTS (SELECT 1 FROM skips s WHERE s.run_id = r.run_id AND s.year = earlier.year)
        AND r.year - earlier.year < r.rotation_groups + (
            SELECT COUNT(*) FROM skips s
            WHERE s.run_id = r.run_id AND s.year BETWEEN earlier.year AND r.year
        )
)
SELECT
    m.year,
    m.municipality,
    MIN(seen.year) AS first_year,
    y.rotation_groups,
    COUNT(DISTINCT seen.rotation_group) AS groups_seen,
    COUNT(DISTINCT seen.rotation_group) >= y.rotation_groups AS complete,
    SUM(seen.addresses) AS addresses,
    CAST(SUM(seen.dwellings) AS BIGINT) AS dwellings,
    SUM(seen.sample_size) AS sample_size,
    CAST(SUM(seen.selected_dwellings) AS BIGINT) AS selected_dwellings,
    m.frame_dwellings,
    CAST(SUM(seen.selected_dwellings) AS DOUBLE PRECISION)
        / NULLIF(m.frame_dwellings, 0) AS covered_share
FROM v_municipality_years m
JOIN cycle_years y ON y.run_id = m.run_id
JOIN v_municipality_years seen ON seen.year = y.year AND seen.municipality = m.municipality
GROUP BY m.year, m.municipality, y.rotation_groups, m.frame_dwellings;
CREATE VIEW v_estimates AS
-- One row per stored estimate. It is 'superseded' once a rerun replaces a sample that it rests on.
SELECT
    e.estimation_id,
    e.line,
    n.first_year,
    n.last_year,
    e.variable,
    e.statistic,
    e.denominator,
    e.domain_column,
    e.domain,
    e.municipality,
    e.estimate,
    e.variance,
    e.standard_error,
    e.cv,
    e.lower,
    e.upper,
    n.confidence,
    e.degrees_of_freedom,
    e.respondents,
    n.method,
    e.note,
    CASE WHEN stale.estimation_id IS NULL THEN 'current' ELSE 'superseded' END AS status,
    n.run_ids,
    n.groups_seen,
    n.rotation_groups,
    n.calibration_frame_ids,
    n.nonresponse,
    n.responses,
    n.responses_hash,
    CAST(n.warnings AS TEXT) AS warnings,
    n.operator,
    n.estimated_at
FROM estimations n
JOIN estimates e ON e.estimation_id = n.estimation_id
LEFT JOIN (
    SELECT DISTINCT used.estimation_id
    FROM supersessions s
    JOIN estimation_samples used
        ON used.run_id = s.superseded_run_id AND used.municipality = s.municipality
) stale ON stale.estimation_id = n.estimation_id;
COMMIT;
