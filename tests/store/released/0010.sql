BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0010');
CREATE TABLE amended_addresses (
	run_id INTEGER NOT NULL, 
	municipality TEXT NOT NULL, 
	address_id TEXT NOT NULL, 
	change TEXT NOT NULL, 
	now_in TEXT NOT NULL, 
	unit_run_id INTEGER NOT NULL, 
	address_type TEXT NOT NULL, 
	position INTEGER NOT NULL, 
	dwellings INTEGER NOT NULL, 
	pi DOUBLE NOT NULL, 
	selected BOOLEAN NOT NULL, 
	PRIMARY KEY (run_id, municipality, address_id), 
	FOREIGN KEY(run_id) REFERENCES runs (run_id), 
	FOREIGN KEY(unit_run_id) REFERENCES runs (run_id)
)
 WITHOUT ROWID

;
INSERT INTO "amended_addresses" VALUES(4,'01004','01004-0005','struck','01004',3,'other',6,2,0.3,1);
CREATE TABLE amendments (
	run_id INTEGER NOT NULL, 
	municipality TEXT NOT NULL, 
	base_run_id INTEGER NOT NULL, 
	PRIMARY KEY (run_id, municipality), 
	FOREIGN KEY(run_id) REFERENCES runs (run_id), 
	FOREIGN KEY(base_run_id) REFERENCES runs (run_id)
)
 WITHOUT ROWID

;
INSERT INTO "amendments" VALUES(4,'01004',3);
CREATE TABLE approvals (
	approval_id INTEGER NOT NULL, 
	year INTEGER NOT NULL, 
	sample_hash TEXT NOT NULL, 
	note TEXT, 
	operator TEXT NOT NULL, 
	approved_at DATETIME NOT NULL, 
	PRIMARY KEY (approval_id)
);
INSERT INTO "approvals" VALUES(1,2025,'aef6ea6feb9ff32641e19e152bff4f961fb9c45c816d72b2aae8ae59a1603f91','signed','tests','2026-12-24 20:50:24.486135');
CREATE TABLE approved_samples (
	approval_id INTEGER NOT NULL, 
	run_id INTEGER NOT NULL, 
	municipality TEXT NOT NULL, 
	result_hash TEXT NOT NULL, 
	PRIMARY KEY (approval_id, run_id, municipality), 
	FOREIGN KEY(approval_id) REFERENCES approvals (approval_id), 
	FOREIGN KEY(run_id) REFERENCES runs (run_id)
)
 WITHOUT ROWID

;
INSERT INTO "approved_samples" VALUES(1,3,'01004','08c07755fa2c14d7efb48cb2b77be6d77593caa40954fd6db65b1d3f8f1cfe04');
INSERT INTO "approved_samples" VALUES(1,3,'2A004','96a595a125950e4b6c527cf5150470ed0fb1c720f55015f3d6e08dfd886a4863');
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
INSERT INTO "current_samples" VALUES(2026,'01004',6);
INSERT INTO "current_samples" VALUES(2026,'2A004',6);
INSERT INTO "current_samples" VALUES(2026,'V',6);
INSERT INTO "current_samples" VALUES(2027,'01004',7);
INSERT INTO "current_samples" VALUES(2027,'2A004',7);
INSERT INTO "current_samples" VALUES(2027,'V',7);
CREATE TABLE departed_addresses (
	frame_id INTEGER NOT NULL, 
	address_id TEXT NOT NULL, 
	municipality TEXT NOT NULL, 
	rotation_group SMALLINT NOT NULL, 
	dwellings INTEGER NOT NULL, 
	late_arrival BOOLEAN NOT NULL, 
	departed_in INTEGER NOT NULL, counted BOOLEAN DEFAULT 0 NOT NULL, 
	PRIMARY KEY (departed_in, frame_id, address_id)
)
 WITHOUT ROWID

;
INSERT INTO "departed_addresses" VALUES(1,'01004-0000','01004',1,0,0,2,0);
INSERT INTO "departed_addresses" VALUES(1,'01004-0001','01004',1,7,0,2,0);
INSERT INTO "departed_addresses" VALUES(2,'01004-0002','01004',1,2,0,3,0);
INSERT INTO "departed_addresses" VALUES(2,'01004-0003','01004',1,2,0,3,0);
INSERT INTO "departed_addresses" VALUES(2,'01004-0004','01004',1,2,0,3,0);
INSERT INTO "departed_addresses" VALUES(2,'01004-0005','01004',2,2,0,3,0);
INSERT INTO "departed_addresses" VALUES(3,'2A004-0000','2A004',2,1,0,4,0);
INSERT INTO "departed_addresses" VALUES(3,'2A004-0001','2A004',1,2,0,4,0);
INSERT INTO "departed_addresses" VALUES(3,'2A004-0002','2A004',2,2,0,4,0);
INSERT INTO "departed_addresses" VALUES(3,'2A004-0003','2A004',2,2,0,4,0);
INSERT INTO "departed_addresses" VALUES(3,'2A004-0004','2A004',2,2,0,4,0);
INSERT INTO "departed_addresses" VALUES(3,'2A004-0005','2A004',2,2,0,4,0);
INSERT INTO "departed_addresses" VALUES(3,'2A004-0006','2A004',2,20,0,4,0);
INSERT INTO "departed_addresses" VALUES(3,'2A004-0007','2A004',1,3,0,4,0);
INSERT INTO "departed_addresses" VALUES(3,'2A004-0008','2A004',1,3,0,4,0);
INSERT INTO "departed_addresses" VALUES(3,'2A004-0009','2A004',2,3,0,4,0);
INSERT INTO "departed_addresses" VALUES(3,'2A004-0010','2A004',2,3,0,4,0);
INSERT INTO "departed_addresses" VALUES(3,'2A004-0011','2A004',2,3,0,4,0);
INSERT INTO "departed_addresses" VALUES(3,'2A004-0012','2A004',1,0,0,4,0);
INSERT INTO "departed_addresses" VALUES(3,'2A004-0013','2A004',1,3,0,4,0);
INSERT INTO "departed_addresses" VALUES(3,'2A004-0014','2A004',2,1,0,4,0);
INSERT INTO "departed_addresses" VALUES(3,'2A004-0015','2A004',2,1,0,4,0);
INSERT INTO "departed_addresses" VALUES(3,'2A004-0016','2A004',1,1,0,4,0);
INSERT INTO "departed_addresses" VALUES(3,'2A004-0017','2A004',1,1,0,4,0);
INSERT INTO "departed_addresses" VALUES(3,'2A004-0018','2A004',1,1,0,4,0);
INSERT INTO "departed_addresses" VALUES(3,'2A004-0019','2A004',1,34,0,4,0);
INSERT INTO "departed_addresses" VALUES(3,'2A004-0020','2A004',1,2,0,4,0);
INSERT INTO "departed_addresses" VALUES(3,'2A004-0021','2A004',2,2,0,4,0);
INSERT INTO "departed_addresses" VALUES(3,'2A004-0022','2A004',1,2,0,4,0);
INSERT INTO "departed_addresses" VALUES(3,'2A004-0023','2A004',1,2,0,4,0);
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
	note TEXT, quantile DOUBLE, change DOUBLE, change_standard_error DOUBLE, change_lower DOUBLE, change_upper DOUBLE, 
	PRIMARY KEY (estimation_id, line), 
	FOREIGN KEY(estimation_id) REFERENCES estimations (estimation_id)
);
INSERT INTO "estimates" VALUES(1,1,'y','total',NULL,NULL,NULL,NULL,9.36111111111111142673e+01,1.68873456790123483979e+01,4.10942157474897573621e+00,4.3898865486932676927e-02,7.93076545835457267239e+01,1.0791456763867650181e+02,2.59729196435699227762e+00,20,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "estimates" VALUES(3,1,'population','total',NULL,NULL,NULL,NULL,6.37347520499823076527e+02,1.779039837526827057e+02,1.33380652177398921769e+01,2.0927460747442564598e-02,6.09205135566425838057e+02,6.65489905433220314996e+02,1.69878983348823062726e+01,23,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "estimates" VALUES(4,1,'y','total',NULL,NULL,NULL,NULL,6.15111111111134732697e+02,5.51025054903898450211e+01,7.42310618881273,1.20679110728526012979e-02,5.75973658111125700991e+02,6.54248564111143764403e+02,1.65887651606048103225e+00,11,NULL,NULL,16.1111111111112,7.42310618881279182801e+00,-23.0263418888982,55.2485641111206);
INSERT INTO "estimates" VALUES(5,1,'y','total',NULL,NULL,NULL,NULL,4.05333333333333314376e+02,2.729487489821157069e+05,5.22444972204839700683e+02,1.28892674063694,0.0,3225.11855919392,1.62789425252273378674e+00,12,NULL,NULL,NULL,NULL,NULL,NULL);
CREATE TABLE estimation_approvals (
	approval_id INTEGER NOT NULL, 
	estimation_id INTEGER NOT NULL, 
	estimation_hash TEXT NOT NULL, 
	note TEXT, 
	operator TEXT NOT NULL, 
	approved_at DATETIME NOT NULL, 
	PRIMARY KEY (approval_id), 
	FOREIGN KEY(estimation_id) REFERENCES estimations (estimation_id)
);
INSERT INTO "estimation_approvals" VALUES(2,3,'133a0930b218e62aed354014ce3f7cb22fb1abfec8d0a13687ff5bf887307ad2','published','tests','2026-12-24 20:50:26.072457');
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
INSERT INTO "estimation_samples" VALUES(2,3,'01004');
INSERT INTO "estimation_samples" VALUES(2,3,'2A004');
INSERT INTO "estimation_samples" VALUES(2,4,'01004');
INSERT INTO "estimation_samples" VALUES(3,6,'01004');
INSERT INTO "estimation_samples" VALUES(3,6,'2A004');
INSERT INTO "estimation_samples" VALUES(3,6,'V');
INSERT INTO "estimation_samples" VALUES(3,7,'01004');
INSERT INTO "estimation_samples" VALUES(3,7,'2A004');
INSERT INTO "estimation_samples" VALUES(3,7,'V');
INSERT INTO "estimation_samples" VALUES(4,3,'01004');
INSERT INTO "estimation_samples" VALUES(4,3,'2A004');
INSERT INTO "estimation_samples" VALUES(4,4,'01004');
INSERT INTO "estimation_samples" VALUES(4,7,'01004');
INSERT INTO "estimation_samples" VALUES(4,7,'2A004');
INSERT INTO "estimation_samples" VALUES(4,7,'V');
INSERT INTO "estimation_samples" VALUES(5,6,'01004');
INSERT INTO "estimation_samples" VALUES(5,6,'2A004');
INSERT INTO "estimation_samples" VALUES(5,6,'V');
CREATE TABLE estimation_weights (
	estimation_id INTEGER NOT NULL, 
	address_id TEXT NOT NULL, 
	year INTEGER NOT NULL, 
	municipality TEXT NOT NULL, 
	weight DOUBLE NOT NULL, 
	PRIMARY KEY (estimation_id, address_id, year), 
	FOREIGN KEY(estimation_id) REFERENCES estimations (estimation_id)
)
 WITHOUT ROWID

;
INSERT INTO "estimation_weights" VALUES(2,'01004-0007',2025,'01004',2.0);
INSERT INTO "estimation_weights" VALUES(2,'01004-0008',2025,'01004',4.44444444444444464181e+00);
INSERT INTO "estimation_weights" VALUES(2,'01004-0014',2025,'01004',2.0);
INSERT INTO "estimation_weights" VALUES(2,'01004-0022',2025,'01004',6.66666666666666696272e+00);
INSERT INTO "estimation_weights" VALUES(2,'01004-0091',2025,'01004',2.0);
INSERT INTO "estimation_weights" VALUES(2,'01004-0095',2025,'01004',2.0);
INSERT INTO "estimation_weights" VALUES(2,'01004-0096',2025,'01004',2.0);
INSERT INTO "estimation_weights" VALUES(2,'2A004-0000',2025,'2A004',11.0);
INSERT INTO "estimation_weights" VALUES(2,'2A004-0003',2025,'2A004',5.5);
INSERT INTO "estimation_weights" VALUES(2,'2A004-0006',2025,'2A004',2.0);
INSERT INTO "estimation_weights" VALUES(2,'2A004-0010',2025,'2A004',3.66666666666666696272e+00);
INSERT INTO "estimation_weights" VALUES(2,'2A004-0011',2025,'2A004',3.66666666666666696272e+00);
CREATE TABLE estimation_withdrawals (
	estimation_id INTEGER NOT NULL, 
	reason TEXT NOT NULL, 
	operator TEXT NOT NULL, 
	withdrawn_at DATETIME NOT NULL, 
	PRIMARY KEY (estimation_id), 
	FOREIGN KEY(estimation_id) REFERENCES estimations (estimation_id)
);
INSERT INTO "estimation_withdrawals" VALUES(4,'a trial','tests','2026-12-24 20:50:26.304434');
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
	estimated_at DATETIME NOT NULL, reference_year INTEGER, row_id TEXT, options JSON, publication INTEGER, scope_years TEXT, postponed_years TEXT, is_whole BOOLEAN, map_frame_id INTEGER, findings JSON, 
	PRIMARY KEY (estimation_id), 
	UNIQUE (request_hash)
);
INSERT INTO "estimations" VALUES(1,'c3ce7e8399eeeb61f018c59586b408b83bcc097483aef901b201a84e14323453',2024,2025,'1,2,3',2,2,'anchored_contrast',0.95,NULL,'stop','DataFrame','c1483ccc9744d1f09937f93157d1a67fd295edd76659ba33e1b75c2d4fb4e6f3','["Left out 30 responses for addresses not in the sample."]','{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}','tests','2026-12-24 20:50:24.398740',2024,NULL,'{"reference": null, "min_cell": null, "outcomes": false, "missing": [], "not_applicable": [], "applies": [], "keep_weights": false}',3,'2024,2025','',1,NULL,'[{"kind": "not_in_sample", "message": "Left out 30 responses for addresses not in the sample.", "municipalities": [], "level": "warning"}]');
INSERT INTO "estimations" VALUES(2,'55a6f16f66c54e89baad74cdaa52b0f6324cf710c7ab89350aa79d24079e6e1a',2025,2025,'3,4',1,2,'anchored_contrast',0.95,NULL,'stop','DataFrame','90101569304e32acab2a41b8a3d946a8d38c1e26141a5d1917f1a57b225aea24','["The sample covers 1 of 2 rotation groups. Its weights are multiplied by 2, and the variance includes that of the groups not seen.", "Left out 42 responses for addresses not in the sample."]','{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}','tests','2026-12-24 20:50:24.817286',2025,NULL,'{"reference": null, "min_cell": null, "outcomes": false, "missing": [], "not_applicable": [], "applies": [], "keep_weights": true}',4,'2025','',1,NULL,'[{"kind": "part_of_cycle", "message": "The sample covers 1 of 2 rotation groups. Its weights are multiplied by 2, and the variance includes that of the groups not seen.", "municipalities": [], "level": "note"}, {"kind": "not_in_sample", "message": "Left out 42 responses for addresses not in the sample.", "municipalities": [], "level": "warning"}]');
INSERT INTO "estimations" VALUES(3,'1a79915f1b11856836de7bafccaa64c88f9f9f8d9cdec05ffb8ef09d4f06428e',2026,2027,'6,7',2,2,'anchored_contrast',0.95,'5','stop','DataFrame','2ab906c7adb8b0dd04a6661c08950c827cec2aea7669ead2cc1069e0d266581f','["Column \"y\" has a value that looks like a code, counted as a value. If that stands for no answer, pass --missing COLUMN=CODE; for a question that does not apply, --not-applicable.", "Calibration merged 2 districts into 1 cell, until each expects 50 sampled addresses (--min-cell) or is its whole municipality. Their dwellings match the frame together, not one by one: (no district) + nord in 01004.", "Calibration found 2 cells with fewer than 20 respondents, which biases totals in a way that intervals do not show: (no district) + nord in 01004, nord in 2A004.", "No municipality has two counts, so people per dwelling are taken not to change. The error of carrying a survey to another year cannot be measured yet, and is assumed to be 0.5% a year, or more in a small place."]','{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}','tests','2026-12-24 20:50:26.032647',2027,NULL,'{"calibrate_on": "addresses_and_dwellings", "reference": null, "min_cell": 50, "outcomes": false, "missing": [], "not_applicable": [], "applies": [], "keep_weights": false, "variable": "y"}',8,'2024,2025,2026,2027','',1,NULL,'[{"kind": "undeclared_code", "message": "Column \"y\" has a value that looks like a code, counted as a value. If that stands for no answer, pass --missing COLUMN=CODE; for a question that does not apply, --not-applicable.", "municipalities": [], "level": "bias"}, {"kind": "merged_cells", "message": "Calibration merged 2 districts into 1 cell, until each expects 50 sampled addresses (--min-cell) or is its whole municipality. Their dwellings match the frame together, not one by one: (no district) + nord in 01004.", "municipalities": ["01004"], "level": "note"}, {"kind": "thin_cells", "message": "Calibration found 2 cells with fewer than 20 respondents, which biases totals in a way that intervals do not show: (no district) + nord in 01004, nord in 2A004.", "municipalities": ["01004", "2A004"], "level": "bias"}, {"kind": "assumed_error", "message": "No municipality has two counts, so people per dwelling are taken not to change. The error of carrying a survey to another year cannot be measured yet, and is assumed to be 0.5% a year, or more in a small place.", "municipalities": [], "level": "warning"}]');
INSERT INTO "estimations" VALUES(4,'3c2da92c23614254e0440b97eea1809db32bd8fa4436c7bce20eaa820e78dc6a',2027,2027,'3,4,7',1,2,'anchored_contrast',0.95,'2,3,5','stop','DataFrame','799e0acc803781b995c90d30f58eabd5481a1499ec6bb5407b39a73755f18cdf','["The sample covers 1 of 2 rotation groups. Its weights are multiplied by 2, and the variance includes that of the groups not seen.", "The groups surveyed hold no address of 1 municipality, left out of every figure: V.", "Column \"y\" has a value that looks like a code, counted as a value. If that stands for no answer, pass --missing COLUMN=CODE; for a question that does not apply, --not-applicable.", "Calibration merged 2 districts into 1 cell, until each expects 50 sampled addresses (--min-cell) or is its whole municipality. Their dwellings match the frame together, not one by one: (no district) + nord in 01004.", "Calibration found 2 cells with fewer than 20 respondents, which biases totals in a way that intervals do not show: (no district) + nord in 01004, nord in 2A004.", "Only 2027 covers V, which the change of the whole includes. To compare like with like, pass --exclude."]','{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}','tests','2026-12-24 20:50:26.244890',2027,NULL,'{"calibrate_on": "addresses_and_dwellings", "since": [2025], "reference": "latest", "min_cell": 50, "outcomes": false, "missing": [], "not_applicable": [], "applies": [], "keep_weights": false}',8,'2025,2027','',1,NULL,'[{"kind": "part_of_cycle", "message": "The sample covers 1 of 2 rotation groups. Its weights are multiplied by 2, and the variance includes that of the groups not seen.", "municipalities": [], "level": "note"}, {"kind": "municipality_left_out", "message": "The groups surveyed hold no address of 1 municipality, left out of every figure: V.", "municipalities": ["V"], "level": "bias"}, {"kind": "undeclared_code", "message": "Column \"y\" has a value that looks like a code, counted as a value. If that stands for no answer, pass --missing COLUMN=CODE; for a question that does not apply, --not-applicable.", "municipalities": [], "level": "bias"}, {"kind": "merged_cells", "message": "Calibration merged 2 districts into 1 cell, until each expects 50 sampled addresses (--min-cell) or is its whole municipality. Their dwellings match the frame together, not one by one: (no district) + nord in 01004.", "municipalities": ["01004"], "level": "note"}, {"kind": "thin_cells", "message": "Calibration found 2 cells with fewer than 20 respondents, which biases totals in a way that intervals do not show: (no district) + nord in 01004, nord in 2A004.", "municipalities": ["01004", "2A004"], "level": "bias"}, {"kind": "in_one_span", "message": "Only 2027 covers V, which the change of the whole includes. To compare like with like, pass --exclude.", "municipalities": ["V"], "level": "warning"}]');
INSERT INTO "estimations" VALUES(5,'070ef09db96b21b402c0c21c645305bd23ce24c32b41cde18c81437f9004ce2f',2026,2026,'6',1,2,'anchored_contrast',0.95,NULL,'stop','DataFrame','a0384d898a1e931830f4ed450f4b73cbbb3bb3d9858dfc7f246a4a2ad9d39cea','["The sample covers 1 of 2 rotation groups. Its weights are multiplied by 2, and the variance includes that of the groups not seen.", "6 occupied dwellings did not respond, at 6 addresses where others did. Those that responded there stand for them, and the variance includes it.", "DataFrame accounts for 18 of the 27 dwellings that the frame has at the selected addresses. The rest count as empty. If people live there, the figures are too low: list those dwellings as \"no_response\"."]','{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}','tests','2026-12-24 20:50:26.502806',2026,'flat','{"outcome_id": ["flat"], "reference": null, "min_cell": null, "outcomes": true, "missing": [], "not_applicable": [], "applies": [], "keep_weights": false}',8,'2026','',1,NULL,'[{"kind": "part_of_cycle", "message": "The sample covers 1 of 2 rotation groups. Its weights are multiplied by 2, and the variance includes that of the groups not seen.", "municipalities": [], "level": "note"}, {"kind": "dwelling_nonresponse", "message": "6 occupied dwellings did not respond, at 6 addresses where others did. Those that responded there stand for them, and the variance includes it.", "municipalities": [], "level": "warning"}, {"kind": "dwellings_without_outcome", "message": "DataFrame accounts for 18 of the 27 dwellings that the frame has at the selected addresses. The rest count as empty. If people live there, the figures are too low: list those dwellings as \"no_response\".", "municipalities": [], "level": "bias"}]');
CREATE TABLE events (
	event_id INTEGER NOT NULL, 
	kind TEXT NOT NULL, 
	occurred_at DATETIME NOT NULL, 
	operator TEXT NOT NULL, 
	year INTEGER, 
	frame_id INTEGER, 
	run_id INTEGER, 
	estimation_id INTEGER, 
	approval_id INTEGER, 
	reason TEXT, 
	overridden_approval_id INTEGER, 
	reconstructed BOOLEAN NOT NULL, 
	previous_hash TEXT NOT NULL, 
	event_hash TEXT NOT NULL, 
	seals TEXT NOT NULL, 
	PRIMARY KEY (event_id)
);
INSERT INTO "events" VALUES(1,'import','2026-12-24 20:50:21.284450','tests',NULL,1,NULL,NULL,NULL,NULL,NULL,0,'0000000000000000000000000000000000000000000000000000000000000000','2e2df865695594531b8ac72eb2dfbbe51b6257d5dc3783979638bebecfa6275c','{"frame_groups": {"columns": {"addresses": "c143a0acbdae790c20047e2e2f84f1a34ba2fe6d223055004901326a37fdcc0e", "counted_addresses": "c9bb4e6a5329f31ad3dbacf879a43ac910e9930b4c380f4cbd5822a917a9d789", "counted_dwellings": "c9bb4e6a5329f31ad3dbacf879a43ac910e9930b4c380f4cbd5822a917a9d789", "dwellings": "ac4ac3b6a7ad932a342a0a3b688724fddb87618483c964211656e7335ec90b1d", "frame_id": "2096117a19e7dc821edbdae9a6e05f8af2729d9fa93f26cda82c841acbf9859b", "municipality": "dbc073ca5290d5d470c899460aba99a4d962a179a5160dcc01aab1ed214eba73", "rotation_group": "500d80b1a149aa068eea65560723c34dc07c41b27791061c8dbe8830a6afe8e3"}, "rows": 4}, "frame_municipalities": {"columns": {"addresses": "fd9d731d7b08fd1849237f48904f36d0f79576bc64f5febb6021c63190360bcb", "assignment_hash": "2e7567b80c7b49b30efc415638fb1f3ee75f1cd9c266cb536ac39a0e1cc4854b", "content_hash": "d0125f12b0c3acd27d8215080e8187c799115251bafd00b38e623423c2109bf2", "dealt_by_district": "7f10a28c8e70a98068315f03328daf1e0ab40c6c75851195459348e56733e3a3", "dwellings": "4e5ae67da281a7dff9f9ccf92abb305bd91007be312eb5cc044217768228c2dd", "frame_id": "0f07de3f8ed74ea1565268e42b63c6b35077eb3991a370b43627f3375a9e1c80", "municipality": "c87a0789445c6f7f22b37818843477cc6f3ad3f46d888888ee54ac343f2afd5a", "out_of_scope": "0f07de3f8ed74ea1565268e42b63c6b35077eb3991a370b43627f3375a9e1c80", "regime_change": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "region": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "size_counts": "02138d75d82c52d372d7ab68bb2685a009a8fb882cb00527646fd9c2e4242cb7"}, "rows": 2}, "frames": {"columns": {"addresses": "301b3ff90c1e8072a5d83b55b3129ea4e154dfcc25bf1d78b158953a7c749504", "assignment_hash": "72a59c5f798212028b92b44f2a557097a4524212d4d13223b6cb0a81a0ca0771", "changes": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "concerns": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "content_hash": "db0a06932754b375d0cb5422f6694b312b4b79ff48446cb216d2c30c60ba7dea", "design": "3dce89f53eccedab18b2a32bc50fc7fc5ffd9a196adc39fac318495b31c30208", "dwellings": "d7ca9836041d89bbefa916cbb43ead38a7dd174a48d089f50993ea981987fddc", "dwellings_set_aside": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "flow_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "frame_id": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "imported_at": "c91e8f12fab51fb077f32e37c62e11d6f4b739ebb5b7f1473001497aba2a040b", "municipalities": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "notes": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "out_of_scope": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "rows_filtered": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "rows_merged": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "rows_read": "80c9f5edd2bbc7754efa9337193f0015e814c620397c675853fa520012ff7894", "seed": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "set_aside": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "set_aside_by_municipality": "63d33452aae175bbaebbd3001cd739f9a57b4cc09844b5e3b5913d38be498cd5", "source": "2733dde162a6209ccd3b8db4044c36b90295f39e5a8352fa9bc21e07492bc45f", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1"}, "rows": 1}}');
INSERT INTO "events" VALUES(2,'draw','2026-12-24 20:50:21.746488','tests',2024,1,1,NULL,NULL,NULL,NULL,0,'2e2df865695594531b8ac72eb2dfbbe51b6257d5dc3783979638bebecfa6275c','c01a75e6d447a747766c0ae3c7570f0890b0a29137459535b168650365c2a625','{"run_municipalities": {"columns": {"addresses": "6a04e8b015bcbe7f1481bfc7618335520dea4c5ba12b65ef25f67dea5b2cfe3d", "counted_addresses": "5394ea49f68d6a0bd93ce192e7af21f314a37c61d34a0d1977bc386a8694e860", "counted_dwellings": "5394ea49f68d6a0bd93ce192e7af21f314a37c61d34a0d1977bc386a8694e860", "dwellings": "3d3423699df5c1c6078c18befef8d2fbaf48db7e751c769512fb28ae5bb72f80", "expected_dwellings": "0415487a04467b6b03a060d8cd450e8d42025313475963303806548ad0b6d5ce", "large_threshold": "734999415ecd905e5faf2a0a9eb0d87df758837b8c4863c1ccabbba6c430b92a", "municipality": "c87a0789445c6f7f22b37818843477cc6f3ad3f46d888888ee54ac343f2afd5a", "rate": "e09d955762f01522a6d4a13e34f29577534960d08185f663f7750b83753f56a1", "rate_limit": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "result_hash": "56112517d8da4f0fc88ecba9c692e523139639eeb96b459afdc47246a57547f3", "run_id": "0f07de3f8ed74ea1565268e42b63c6b35077eb3991a370b43627f3375a9e1c80", "sample_size": "8f5875c61fc134a739939a21e6a22096888240fc833a0f97c208fd325a4b2d72", "selected_dwellings": "28940ccd770820f9a9d1a059e7dc78320504f529dd61adf337b6c33ea7688511", "target_share": "e09d955762f01522a6d4a13e34f29577534960d08185f663f7750b83753f56a1"}, "rows": 2}, "runs": {"columns": {"accepted_changes": "63d33452aae175bbaebbd3001cd739f9a57b4cc09844b5e3b5913d38be498cd5", "completed_at": "3f35d4c2637da6ddeacd1cfdd5598d694d3b6fb7b61895323c956e88b0810e4f", "concerns": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "design": "3dce89f53eccedab18b2a32bc50fc7fc5ffd9a196adc39fac318495b31c30208", "design_hash": "7c8536db2c025ef1cf08dfb1e336a550b5d8ce78280cac0d1db436b5b6f0acd3", "first_seed": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "flow_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "frame_id": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "history_mark": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "kind": "a9b09dfb47ab6eef5329fa7f451c97a34d1f8a08e6d2a80fed61562ed33b7c82", "method_version": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "notes": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "parent_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "publication": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "reason": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "request_hash": "4bba6f691dca9eed35eb264a3000a41cee119c92d51ddf28232700b2114e207d", "result_hash": "7c0a4ee60a8d56a8032dd25a495a2fd456980456f55985cf0cbee93e4a54359d", "rotation_group": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "run_id": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "scope": "d6b3d6c218397a9294967049fb853bb8d4e612ea1e1eebf173651ad02f3588e9", "seed": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "seed_changed": "3721e7f2db98c23f7e5bfca0220e57ff4a8f3eaf59bbe3a7d579ec0720bae680", "started_at": "a9cfe625dd86a998bb196e1bb341b97d3ea33af4c10cec6b17391b10a49d27b2", "state": "076955d66e28140163cabc5bf580d77d67e55bbb6e8e6d851e8cd5cc13bc6ebe", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1", "year": "6f0d61aa612f4f40e033645c286e234ed25f77718e0acc18b89ac6b1ef0e8b0f"}, "rows": 1}, "strata": {"columns": {"address_type": "53db7e50791e57a97f5bbdb74a63b025fe5c21d11abf203985022d3b07fafd45", "addresses": "6a04e8b015bcbe7f1481bfc7618335520dea4c5ba12b65ef25f67dea5b2cfe3d", "dwellings": "3d3423699df5c1c6078c18befef8d2fbaf48db7e751c769512fb28ae5bb72f80", "municipality": "c87a0789445c6f7f22b37818843477cc6f3ad3f46d888888ee54ac343f2afd5a", "run_id": "0f07de3f8ed74ea1565268e42b63c6b35077eb3991a370b43627f3375a9e1c80", "sample_size": "8f5875c61fc134a739939a21e6a22096888240fc833a0f97c208fd325a4b2d72", "selected_dwellings": "28940ccd770820f9a9d1a059e7dc78320504f529dd61adf337b6c33ea7688511"}, "rows": 2}}');
INSERT INTO "events" VALUES(3,'import','2026-12-24 20:50:21.913419','tests',NULL,2,NULL,NULL,NULL,NULL,NULL,0,'c01a75e6d447a747766c0ae3c7570f0890b0a29137459535b168650365c2a625','4c29c3109834ab541202e39d059ec0879d50c31b3be17cc70605f8de758b9a73','{"departed_addresses": {"columns": {"address_id": "b8cf871c5e7aeae9c62a34d69572f3bf731b431b8b73aea4237b35afb3d5aa1c", "counted": "7f10a28c8e70a98068315f03328daf1e0ab40c6c75851195459348e56733e3a3", "departed_in": "1d2910c33ec272a979b97a6a6ce3528e758ff12d6b0433736d83a4f20063e7e5", "dwellings": "12f4cd9e67bece90c20ab237d19f7f2200856582698500d795125b4fd6759618", "frame_id": "0f07de3f8ed74ea1565268e42b63c6b35077eb3991a370b43627f3375a9e1c80", "late_arrival": "7f10a28c8e70a98068315f03328daf1e0ab40c6c75851195459348e56733e3a3", "municipality": "342f1eb6a6890c5b5b66eb6e1241dfef5d5e2b46b1a79433fad23cae40e110ee", "rotation_group": "0f07de3f8ed74ea1565268e42b63c6b35077eb3991a370b43627f3375a9e1c80"}, "rows": 2}, "frame_groups": {"columns": {"addresses": "924d4489935322bae897db74e6b95310a73536bca2645a675a21afe15b930b8a", "counted_addresses": "c9bb4e6a5329f31ad3dbacf879a43ac910e9930b4c380f4cbd5822a917a9d789", "counted_dwellings": "c9bb4e6a5329f31ad3dbacf879a43ac910e9930b4c380f4cbd5822a917a9d789", "dwellings": "e9c99a432235d6edd2d250a02a746ea6a620a7f1531b6f5372766ea11b378d3a", "frame_id": "46af5b608ceb501553492430bc903f2fdf64de8e31f0bfd010ba68b79d728e2a", "municipality": "dbc073ca5290d5d470c899460aba99a4d962a179a5160dcc01aab1ed214eba73", "rotation_group": "500d80b1a149aa068eea65560723c34dc07c41b27791061c8dbe8830a6afe8e3"}, "rows": 4}, "frame_municipalities": {"columns": {"addresses": "d3b36110010a93c1d68391ee2c4ad855caaec140e4c437666a6f239c45f2c4a1", "assignment_hash": "0b56b6cc212d106788aa2b2a108d0889f9bf1302dc49a53f34436ed371124571", "content_hash": "4e8009a657408525fde2e649740334dee9c51286dbb27ab5905654d48e3c360e", "dealt_by_district": "7f10a28c8e70a98068315f03328daf1e0ab40c6c75851195459348e56733e3a3", "dwellings": "723735fd7ccd7893773ad1c67c89b714a72953886fd6c6c5507b2c2f81b1e979", "frame_id": "1d2910c33ec272a979b97a6a6ce3528e758ff12d6b0433736d83a4f20063e7e5", "municipality": "c87a0789445c6f7f22b37818843477cc6f3ad3f46d888888ee54ac343f2afd5a", "out_of_scope": "4290a836daf3e3e6b270581cb393060250b2a28ccb5e79c8c0af07d36e9517d1", "regime_change": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "region": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "size_counts": "0f40ca5fdb6896fc5cadd6fa645c2921be3f0eddc0ce3eff2017e67e501e16d8"}, "rows": 2}, "frames": {"columns": {"addresses": "9fa2b1c20f2196e9d8610c0f767e2effd60b91235b4cf13ab4b22ca5629ebe4f", "assignment_hash": "55f8ef659a649a45acf4ab7ee76c603b326ccb8b39330cad0b3405b0ee18b071", "changes": "7c5183cfb7fb68b7d39a83059d567bb032507a69c3ead91dacf877cc68c407fb", "concerns": "745834c3140670b0800125ae6b4d6023b1247cb097d15e5ecc5a6be34a5fd6a7", "content_hash": "b9877680ebb29d0b561f3c8a914ff22419b60054684548c3e573535cb4adfc62", "design": "3dce89f53eccedab18b2a32bc50fc7fc5ffd9a196adc39fac318495b31c30208", "dwellings": "7ac548b612a717b47f4d890f942437337fe694da6fda7586cbb46b14d2757c95", "dwellings_set_aside": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "flow_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "frame_id": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "imported_at": "4818a93c0007870162360b9ef077a13f579bcb9abbd298d9a6d0b65f03698801", "municipalities": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "notes": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "out_of_scope": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "rows_filtered": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "rows_merged": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "rows_read": "651feebdc0cdece16b01bba4f2a94e750d6caa0d8f92400ee1f0c2ad3a28d37d", "seed": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf", "set_aside": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "set_aside_by_municipality": "63d33452aae175bbaebbd3001cd739f9a57b4cc09844b5e3b5913d38be498cd5", "source": "2733dde162a6209ccd3b8db4044c36b90295f39e5a8352fa9bc21e07492bc45f", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1"}, "rows": 1}, "set_aside_rows": {"columns": {"address_id": "9f5924dde05d9c677390a4ac50e383414738adf657598b83c565a3bf6287dfec", "cells": "6d0648244ac46ee9d469458c8536c8b866ea98573576378abc3598b6a4907c99", "frame_id": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "line": "651feebdc0cdece16b01bba4f2a94e750d6caa0d8f92400ee1f0c2ad3a28d37d", "part": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "reason": "c853e7ec6e1fcf0ba3f0cc058881f61f42ca7d3b9023634f1a6d5caeeec52f07"}, "rows": 1}}');
INSERT INTO "events" VALUES(4,'rerun','2026-12-24 20:50:21.999569','tests',2024,2,2,NULL,NULL,'corrected register',NULL,0,'4c29c3109834ab541202e39d059ec0879d50c31b3be17cc70605f8de758b9a73','cd14cfe4bc8acacf30d564a59c1722c2ba2777c0608bc82efcc0a0b537255d55','{"run_municipalities": {"columns": {"addresses": "87329834824423ca06c9b0f23a11974bda0b66d36188b9a0bcda267eea719c72", "counted_addresses": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "counted_dwellings": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "dwellings": "558c930c7105b3fd17daa90701c9f118d00d9bf2b414ddf7c57d30e274596e6b", "expected_dwellings": "4bd1715847fa617b5f4fb0a399ddd79fa6fd35c7c48a99266a0ea315bede2673", "large_threshold": "c1d48047bf48d2724e6454fbc654ce7e87c5145010926c4710b4b89c4d52e5b8", "municipality": "b918806956575d6779788a5b3f0c825803535cd73bf97a4b4056b336551385e1", "rate": "53cabc58a2f1d07ada1a86a25020e074040182218b1c5f28c454c7505465f977", "rate_limit": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "result_hash": "6365b6eb65637d69ea45f70c7f21d9845e3c41a59e6feecdd37fe1d94642415c", "run_id": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "sample_size": "16712ce9fa88f344526db29307bde142260508211ad151b89f97c4e1dd73c739", "selected_dwellings": "87329834824423ca06c9b0f23a11974bda0b66d36188b9a0bcda267eea719c72", "target_share": "88bf66123b6adc188c14ad9d23db71d544df4ff395447ec9075adaa33a365603"}, "rows": 1}, "runs": {"columns": {"accepted_changes": "63d33452aae175bbaebbd3001cd739f9a57b4cc09844b5e3b5913d38be498cd5", "completed_at": "22b1f89a42aaa936f47b4c670314395542d1017e9b6fafaa7e4c4b5e13f94d3e", "concerns": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "design": "3dce89f53eccedab18b2a32bc50fc7fc5ffd9a196adc39fac318495b31c30208", "design_hash": "7c8536db2c025ef1cf08dfb1e336a550b5d8ce78280cac0d1db436b5b6f0acd3", "first_seed": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "flow_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "frame_id": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "history_mark": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "kind": "284d7feaecc19e9bc168f12e1a62d9f8637b3fa72d7f30c357c218e8bd539c61", "method_version": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "notes": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "parent_run_id": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "publication": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "reason": "497d27f4e66f9d217efb3dfbd8ceb99b079481e6868a57929bca1b284bb270c8", "request_hash": "aeff258fbc5071ed37733ac163de576e838bb8a9b750360760a11e8923965eba", "result_hash": "7247692cb3ca81d5d835b1ab436945705d8ef53274a065dc32f9cc37301dea8d", "rotation_group": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "run_id": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "scope": "724f5dd6919e7efb724071a55aa650db98e0cf71c7a74599e48731b39434f9c2", "seed": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "seed_changed": "9524aa6b0b64c4cbd405337863880985c135199923fc4e5d1a2ce36203e20bb8", "started_at": "aad2600a2bb4d2d18dd4b824b26e407420b0b36c2218336f9b36feea946b4223", "state": "076955d66e28140163cabc5bf580d77d67e55bbb6e8e6d851e8cd5cc13bc6ebe", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1", "year": "6f0d61aa612f4f40e033645c286e234ed25f77718e0acc18b89ac6b1ef0e8b0f"}, "rows": 1}, "strata": {"columns": {"address_type": "3272b8f30387cc5a746fd8c482d1ce76b0bd5ac8db6c8af95d98d6cece10a207", "addresses": "e62d540ad86886842eda6f8bb763ebd1ca69757bc20504abeb2935ce850785a5", "dwellings": "e48fe01ed1ecba6f4a4dfee2468ad25a7633e72ae7aa60430c4cbc8d1fabac9c", "municipality": "342f1eb6a6890c5b5b66eb6e1241dfef5d5e2b46b1a79433fad23cae40e110ee", "run_id": "1d2910c33ec272a979b97a6a6ce3528e758ff12d6b0433736d83a4f20063e7e5", "sample_size": "a9507bf23466b8d32616af329ed7ef7bd6aa64f570bfaf2052b5ecd0d4727cc6", "selected_dwellings": "1d5fa098b63482c46943f7e8e6e0c3951a673ef074de9b2021c336ddf8526b07"}, "rows": 2}, "supersessions": {"columns": {"municipality": "b918806956575d6779788a5b3f0c825803535cd73bf97a4b4056b336551385e1", "run_id": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "superseded_run_id": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5"}, "rows": 1}}');
INSERT INTO "events" VALUES(5,'draw','2026-12-24 20:50:22.179358','tests',2025,2,3,NULL,NULL,NULL,NULL,0,'cd14cfe4bc8acacf30d564a59c1722c2ba2777c0608bc82efcc0a0b537255d55','9cb79c432d7a3317d42779621deb432fe35eb022e1c211dada74f7bfe0aedbfa','{"run_municipalities": {"columns": {"addresses": "eb6b0a1b104f1ae2167802d3ea1dfceefeff66b20537f7da156e66c5561f1df3", "counted_addresses": "5394ea49f68d6a0bd93ce192e7af21f314a37c61d34a0d1977bc386a8694e860", "counted_dwellings": "5394ea49f68d6a0bd93ce192e7af21f314a37c61d34a0d1977bc386a8694e860", "dwellings": "a9666d3de27dc9fe681bf55b676a773b3f1d50c317b9158abc3863380e5428b9", "expected_dwellings": "b19cf5e81c2488640577108e28466c59c446867c5b4a2a85152c1f57b5ae20e8", "large_threshold": "734999415ecd905e5faf2a0a9eb0d87df758837b8c4863c1ccabbba6c430b92a", "municipality": "c87a0789445c6f7f22b37818843477cc6f3ad3f46d888888ee54ac343f2afd5a", "rate": "cb73f7c738a53d9b6f72f092c85b129693f3e04b7a5fcc6ebc3a28fe3a9ca7fb", "rate_limit": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "result_hash": "62c60651eb66a2c187bdef5acf5abeba6da2fc1aa80853f6de0fb8c7b96d73d9", "run_id": "78385b522c786191e48704a0ac34c3227a45b4f526075a8f892698bf8fdbc34d", "sample_size": "afb24aa04b464b5f972a9aeac55a67647eae3a510f7cfcba61c0a345957deb9f", "selected_dwellings": "3520427abe704e533662dabbe70df63531d394d4fadde15c6a620941733e9bae", "target_share": "e09d955762f01522a6d4a13e34f29577534960d08185f663f7750b83753f56a1"}, "rows": 2}, "runs": {"columns": {"accepted_changes": "63d33452aae175bbaebbd3001cd739f9a57b4cc09844b5e3b5913d38be498cd5", "completed_at": "8ea776e74177602725414bc3bb640c8a6361e5e2c3374c379a35e7587dd9d06e", "concerns": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "design": "8f55eb3d8f0269775395f84b65673ab3941a0997aaa45546a638dd699a0aab0c", "design_hash": "1e0abb44e2ed0f922383c486c5f51470da872d4607676e7ed34db5f81ae499f9", "first_seed": "16712ce9fa88f344526db29307bde142260508211ad151b89f97c4e1dd73c739", "flow_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "frame_id": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "history_mark": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "kind": "a9b09dfb47ab6eef5329fa7f451c97a34d1f8a08e6d2a80fed61562ed33b7c82", "method_version": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "notes": "157c3420ef74770165c88c7650b3d417c04fb9cf3dfc5a8134466db20116365c", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "parent_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "publication": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf", "reason": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "request_hash": "7f31d2b132d340580c96659ebf561121ffa47af4115e5d4784b1f375bd14839a", "result_hash": "6ca692edf0980ba54a9ded2beac416798d4a32a0361a54787f9c23799c2424c3", "rotation_group": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "run_id": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf", "scope": "d6b3d6c218397a9294967049fb853bb8d4e612ea1e1eebf173651ad02f3588e9", "seed": "16712ce9fa88f344526db29307bde142260508211ad151b89f97c4e1dd73c739", "seed_changed": "3721e7f2db98c23f7e5bfca0220e57ff4a8f3eaf59bbe3a7d579ec0720bae680", "started_at": "b313638f04d91d5e8b47a37d1d9a54f33544fd693c300347aef52871bed9a5d7", "state": "076955d66e28140163cabc5bf580d77d67e55bbb6e8e6d851e8cd5cc13bc6ebe", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1", "year": "e83298fed8193d0145e2b43cfae5c36b70061eda75487ccb36cc00b1030a6eea"}, "rows": 1}, "strata": {"columns": {"address_type": "d46df4f1fcb12c4262f139ddc049bfb804a0892e142c6f77553c7814bce01f92", "addresses": "dccc79fd1eb561154dbcdbc632e6473cf9fd0277006264cab5f64e7ab47ca888", "dwellings": "de6508264d25e8cbfdaaa7e237b68155c11fa9ea00950a00300d95427cd59dc3", "municipality": "960fa034c45b9c332d688fa680a33358d075dc39de95126225d002205882a10f", "run_id": "efb1c1658ec0fa65ec203e7f2938ee51cad0660bc44e36e81cd4a592d94279ec", "sample_size": "1bccc57473cc7e1e919da137f12d8469bd6c8848966b34ad17de9bd17476ad59", "selected_dwellings": "8bb11a9e738e03c8b5eb82b997c0abc38a2d32e3eafc4ceb0d85929b7d26d2b1"}, "rows": 3}}');
INSERT INTO "events" VALUES(6,'estimation','2026-12-24 20:50:24.422539','tests',2025,NULL,NULL,1,NULL,NULL,NULL,0,'9cb79c432d7a3317d42779621deb432fe35eb022e1c211dada74f7bfe0aedbfa','952f07a6ea8ef4db1f9fcac57bfd493fa061bcc9697b023a5878fca6a936415f','{"estimates": {"columns": {"change": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "change_lower": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "change_standard_error": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "change_upper": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "cv": "f70decf1a8ac7947b5139c925e6a1829177828b5a67b4faa3e4d3807595771d2", "degrees_of_freedom": "7f3c5ef72d9819a85d0a4894c110879b8afb234c1acd09dfef4532c8901c21fd", "denominator": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "domain": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "domain_column": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "estimate": "296943d21be409ff9228a32be2bed045c0c792e2c04126b696c9cacf8682c141", "estimation_id": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "line": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "lower": "b644081a3d6ff011ec33d7b319df66b5eefdda8783be6723056c889a82b95509", "municipality": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "note": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "quantile": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "respondents": "b5a7b0349aa9eca619379322bcb103834e7e1af5949e977c363ceaff3593fb2b", "standard_error": "7e771673e37462a628dc20409bdd547ceb9a711c1db245d5a6e3d6ca8818c325", "statistic": "91af6f85010e8e7cf4cdd54940828ae0f882fe7c40a6b74a0d5965f24ba60751", "upper": "e5adc95f54fecf576b56183c828e3700030d2100b00a8c79a5bf2c9937ea7a62", "variable": "9fdfe6d81fc8b4a3497ffa95bec96caae8c79ad32586410e060f22e3f7ce6a13", "variance": "27ad8e96610b044380d9611508a297f7169ace3abec9788f45741155c46b7b89"}, "rows": 1}, "estimation_samples": {"columns": {"estimation_id": "2096117a19e7dc821edbdae9a6e05f8af2729d9fa93f26cda82c841acbf9859b", "municipality": "b293979ef08b39532d50ca5f531a1b6cb2f9ccc77812255df04cd81d2bbc1a16", "run_id": "947c0ff4eca943eb65f65def5d5831838e3ed1f6c8c4deba443b448607574974"}, "rows": 4}, "estimations": {"columns": {"calibration_frame_ids": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "confidence": "4b8b6fbbddac639be96bc28c296efa0a3350de7ee8955a2fb6db7c843c930361", "estimated_at": "d7f811769b285d2fcc547b79b249e3758e92ea325035a7c1367c333bfac6d15a", "estimation_id": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "findings": "fd9ab716a8316449856ab6d5e772c144648cc6970bfb44d98efbf998d26d4d04", "first_year": "6f0d61aa612f4f40e033645c286e234ed25f77718e0acc18b89ac6b1ef0e8b0f", "groups_seen": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "is_whole": "9524aa6b0b64c4cbd405337863880985c135199923fc4e5d1a2ce36203e20bb8", "last_year": "e83298fed8193d0145e2b43cfae5c36b70061eda75487ccb36cc00b1030a6eea", "map_frame_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "method": "d74b7a0897b2f286ef23131e273a84ee597457fa963e12fcea81a0a3340d6c9a", "nonresponse": "161e03f12dc115cb29618fcca024d976d828732024121a9b735c287b9e3a87dd", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "options": "4037fb48d682e0816ab45237e9f9b508b81e3ecbb4cf00f19f3b05b828760bb1", "postponed_years": "077f19e1ef9aa8e8e96c14d2f72fabe8e294901dd939e3de281e36425d3051fc", "publication": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf", "reference_year": "6f0d61aa612f4f40e033645c286e234ed25f77718e0acc18b89ac6b1ef0e8b0f", "request_hash": "c5e46cde3a33669035247ceb83546370cd0b4cc3b314441b0b7021addfb45e69", "responses": "2733dde162a6209ccd3b8db4044c36b90295f39e5a8352fa9bc21e07492bc45f", "responses_hash": "90a5122b64dc12a5b0c34912458d015aecba00bf78154b99cded8e22b7b2a7e7", "rotation_groups": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "row_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "run_ids": "672ccbc449a1487647029efd98d8cc61ac38c498c1c2670950a4fdb1abce2d8a", "scope_years": "93a21a0f904982b887efe0ceb912b19378917e6e9f2304e9ec46b5b94f09c57e", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1", "warnings": "55236734f2569c87a685796ae50d8a0eb0f848d1af97d4d28d749d3e88667153"}, "rows": 1}, "response_rates": {"columns": {"dwellings_no_response": "a3cdb0751f45da30b2c2dd1cb37dc3fcce2a68349cdfc8fa8fc159d1dced38fc", "dwellings_responded": "a3cdb0751f45da30b2c2dd1cb37dc3fcce2a68349cdfc8fa8fc159d1dced38fc", "dwellings_vacant": "a3cdb0751f45da30b2c2dd1cb37dc3fcce2a68349cdfc8fa8fc159d1dced38fc", "estimation_id": "2096117a19e7dc821edbdae9a6e05f8af2729d9fa93f26cda82c841acbf9859b", "municipality": "dbc073ca5290d5d470c899460aba99a4d962a179a5160dcc01aab1ed214eba73", "no_response": "c9bb4e6a5329f31ad3dbacf879a43ac910e9930b4c380f4cbd5822a917a9d789", "out_of_scope": "c9bb4e6a5329f31ad3dbacf879a43ac910e9930b4c380f4cbd5822a917a9d789", "responded": "0bb37ff54b15693453aec940df21828287504b937a14748b086c74abe921ca56", "selected": "0bb37ff54b15693453aec940df21828287504b937a14748b086c74abe921ca56", "weighted_no_response": "375c2946037e7b0b7120d7268e1eb4f87975ecafda873597287ec672d67ceae5", "weighted_responded": "b7ad75ea1793cb2e03050b63acd5e81a91f9cedd721cfa16452eb7bc63d10be0", "year": "e59ff0564b403e27dbc678bdc25c271c36991989dc635aa7a386176d3d843e71"}, "rows": 4}, "weight_spreads": {"columns": {"estimation_id": "9f024373bddfccbb8068ecd7d177da17634b09ddb00f836215d3154983918f8b", "line": "07554f8f9b9f49edf6c13b5a535f88a50923704169d15ec18d6772ee0d412565", "maximum": "7f8eb043e540045c28c86c9d7e6af6d8144744add4da1d741a9d887d9bd21f0f", "median": "1dd731aeb0d3ac0359ae0faa81a9727d6b797bb0eeb914d4d55fef409bc38898", "minimum": "1650625755c3c81190e824824d9ca2417ebcaede78734dbebe97b1cf48cc9a7d", "municipality": "6d261c1fded8fdbb6f9ff6f2d3c86d2185d9266cdefce5d26b3dd2a216dc6c1e", "respondents": "0a336c5c35b080c4a896eb6dbc8468ab9e01285ec34bf3a90436d4a3fce847e6", "weighting_effect": "c222feabf5d95e1aeec9317b6ff1d676ea0d066dfae722f2141379f1cc603739"}, "rows": 3}}');
INSERT INTO "events" VALUES(7,'approval','2026-12-24 20:50:24.493850','tests',2025,NULL,NULL,NULL,1,'signed',NULL,0,'952f07a6ea8ef4db1f9fcac57bfd493fa061bcc9697b023a5878fca6a936415f','30568af8701f370ce5a96e85b267915c4170da4131c836608328e1b8efef5a4d','{"approvals": {"columns": {"approval_id": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "approved_at": "2288a9dfddb8d5cf87049caf58febf3078a71fbd0e21f0b48e392d4ee1ff6db6", "note": "047c5a4b557618109969374976155e47586cc18a14c7d1b899fdf439a8f8979b", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "sample_hash": "86077106a97bc296f8d2fc496161a35643bf68c3c80a2e5397d9bd5d29760881", "year": "e83298fed8193d0145e2b43cfae5c36b70061eda75487ccb36cc00b1030a6eea"}, "rows": 1}, "approved_samples": {"columns": {"approval_id": "0f07de3f8ed74ea1565268e42b63c6b35077eb3991a370b43627f3375a9e1c80", "municipality": "c87a0789445c6f7f22b37818843477cc6f3ad3f46d888888ee54ac343f2afd5a", "result_hash": "62c60651eb66a2c187bdef5acf5abeba6da2fc1aa80853f6de0fb8c7b96d73d9", "run_id": "78385b522c786191e48704a0ac34c3227a45b4f526075a8f892698bf8fdbc34d"}, "rows": 2}}');
INSERT INTO "events" VALUES(8,'import','2026-12-24 20:50:24.563203','tests',NULL,3,NULL,NULL,NULL,NULL,NULL,0,'30568af8701f370ce5a96e85b267915c4170da4131c836608328e1b8efef5a4d','f32255c2dbb923ed0e0a631803e47110efcce7d89bc065567a9aec636033c8c3','{"departed_addresses": {"columns": {"address_id": "b09d2e9196e5f678da741ac6cab48af603068bd873f2cf80cae1345543b482d9", "counted": "6f8cba7906deed3a8aceb2354900f2cf5e0750c9114dd22e0236dd0456f813f1", "departed_in": "5c83e2edac495f6444aa2dbaa20a69c4084c0de4fbcd78bd4326ac6744d90293", "dwellings": "46af5b608ceb501553492430bc903f2fdf64de8e31f0bfd010ba68b79d728e2a", "frame_id": "46af5b608ceb501553492430bc903f2fdf64de8e31f0bfd010ba68b79d728e2a", "late_arrival": "6f8cba7906deed3a8aceb2354900f2cf5e0750c9114dd22e0236dd0456f813f1", "municipality": "5e8ea79d0e80026fc1bea0b1f41d33080880ec6571f1d2c9da6fb9ff2dd3278d", "rotation_group": "82647c5fdd5fd82f4f3f4185b96a904ce52e218c00b4cbc74a8cac8e938e298c"}, "rows": 4}, "frame_groups": {"columns": {"addresses": "6067851faef1e9fcc38cec510f5c6c381bfb98a45b4ccc66d630bbfb48e7df03", "counted_addresses": "c9bb4e6a5329f31ad3dbacf879a43ac910e9930b4c380f4cbd5822a917a9d789", "counted_dwellings": "c9bb4e6a5329f31ad3dbacf879a43ac910e9930b4c380f4cbd5822a917a9d789", "dwellings": "d476cc0b6a59d2e893007e7981560fb2855f20ca6bc37fbbd8af60cca58ab614", "frame_id": "5c83e2edac495f6444aa2dbaa20a69c4084c0de4fbcd78bd4326ac6744d90293", "municipality": "dbc073ca5290d5d470c899460aba99a4d962a179a5160dcc01aab1ed214eba73", "rotation_group": "500d80b1a149aa068eea65560723c34dc07c41b27791061c8dbe8830a6afe8e3"}, "rows": 4}, "frame_municipalities": {"columns": {"addresses": "d3b36110010a93c1d68391ee2c4ad855caaec140e4c437666a6f239c45f2c4a1", "assignment_hash": "36ba5b020d740f62c2eb4b27c66a6b9c96888172503d43905d3395f90e094668", "content_hash": "9ec70d3199b6eead31c6ae410448514f1b2688d89130240f0a4e4e3b3b7b10e4", "dealt_by_district": "7f10a28c8e70a98068315f03328daf1e0ab40c6c75851195459348e56733e3a3", "dwellings": "1dbbeaa2732dfd553d277812658f92295a07a163acd03962f5aaebb9b24db98f", "frame_id": "78385b522c786191e48704a0ac34c3227a45b4f526075a8f892698bf8fdbc34d", "municipality": "c87a0789445c6f7f22b37818843477cc6f3ad3f46d888888ee54ac343f2afd5a", "out_of_scope": "4290a836daf3e3e6b270581cb393060250b2a28ccb5e79c8c0af07d36e9517d1", "regime_change": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "region": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "size_counts": "03d697b38dc62af63d96eca0fd9386390be54de6d1a41cb0319e165e13373dc1"}, "rows": 2}, "frames": {"columns": {"addresses": "9fa2b1c20f2196e9d8610c0f767e2effd60b91235b4cf13ab4b22ca5629ebe4f", "assignment_hash": "7956a21dce9fefcfd4d6f562a6d54d9abc7d9587050b1c78616839964b2831d7", "changes": "f691fd87b9b6103451c3c78fd7d31c1dfbddc3b5bde5501928db08a5246a0f28", "concerns": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "content_hash": "c6b1cb0267d09ff7bcce3ed6be0d175f2d3531b8737802d7548acf54fc8fdd9b", "design": "8f55eb3d8f0269775395f84b65673ab3941a0997aaa45546a638dd699a0aab0c", "dwellings": "1eba6666f9a7a47681de09e1ce24d29e5c5fcc4ee3bc24c09478180be9a54d38", "dwellings_set_aside": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "flow_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "frame_id": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf", "imported_at": "cfaea9ccccd192c398366e51fe901a8526f8b43ec0acbb8c275337e883a9f553", "municipalities": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "notes": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "out_of_scope": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "rows_filtered": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "rows_merged": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "rows_read": "80c9f5edd2bbc7754efa9337193f0015e814c620397c675853fa520012ff7894", "seed": "6095a4573c6563701b9b536d16a1ac3c139a5f8cabd6c0697c6e377989492f6e", "set_aside": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "set_aside_by_municipality": "63d33452aae175bbaebbd3001cd739f9a57b4cc09844b5e3b5913d38be498cd5", "source": "2733dde162a6209ccd3b8db4044c36b90295f39e5a8352fa9bc21e07492bc45f", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1"}, "rows": 1}}');
INSERT INTO "events" VALUES(9,'amendment','2026-12-24 20:50:24.636762','tests',2025,3,4,NULL,NULL,'corrected again',NULL,0,'f32255c2dbb923ed0e0a631803e47110efcce7d89bc065567a9aec636033c8c3','6a8665f0f23cd8511b04e3113730c553a3bcf940acba40c2336391747efc28b8','{"amended_addresses": {"columns": {"address_id": "50c6a78fcb57c4e68af57bcf14a57968bd68cef34961bf7bc868d67fc5f5b308", "address_type": "8b9b725a558d01e56acec27b13b464437eb2e36573744f6f046fe0f9e7eaabee", "change": "10f0c7f224a09d3c83c96636a2667c049df6b848ac597b578d8e45cc8ca16407", "dwellings": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "municipality": "b918806956575d6779788a5b3f0c825803535cd73bf97a4b4056b336551385e1", "now_in": "b918806956575d6779788a5b3f0c825803535cd73bf97a4b4056b336551385e1", "pi": "f41fef970273421f5f55bef32c56479aa4c80c6ea944664f19e948f41af63059", "position": "6095a4573c6563701b9b536d16a1ac3c139a5f8cabd6c0697c6e377989492f6e", "run_id": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "selected": "9524aa6b0b64c4cbd405337863880985c135199923fc4e5d1a2ce36203e20bb8", "unit_run_id": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf"}, "rows": 1}, "amendments": {"columns": {"base_run_id": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf", "municipality": "b918806956575d6779788a5b3f0c825803535cd73bf97a4b4056b336551385e1", "run_id": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5"}, "rows": 1}, "run_municipalities": {"columns": {"addresses": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "counted_addresses": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "counted_dwellings": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "dwellings": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "expected_dwellings": "786b3c67d4c0fa5f131472f301ee27e947a0271b6493c25c18ba13d8d7837781", "large_threshold": "c1d48047bf48d2724e6454fbc654ce7e87c5145010926c4710b4b89c4d52e5b8", "municipality": "b918806956575d6779788a5b3f0c825803535cd73bf97a4b4056b336551385e1", "rate": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "rate_limit": "e58510afe7f67ed53ace70b0dd0921d8b6c00a5aef93a1706a68300ea19c785f", "result_hash": "4655fd4fd2db7481dca0321b2561f5eebfdb78d5c34ccb62e9d4243307c4a4ff", "run_id": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "sample_size": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "selected_dwellings": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "target_share": "88bf66123b6adc188c14ad9d23db71d544df4ff395447ec9075adaa33a365603"}, "rows": 1}, "runs": {"columns": {"accepted_changes": "63d33452aae175bbaebbd3001cd739f9a57b4cc09844b5e3b5913d38be498cd5", "completed_at": "aa48f18864b68445b99c96b287df4dc98565ab8f8f5708a795f23db68c232bc1", "concerns": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "design": "8f55eb3d8f0269775395f84b65673ab3941a0997aaa45546a638dd699a0aab0c", "design_hash": "1e0abb44e2ed0f922383c486c5f51470da872d4607676e7ed34db5f81ae499f9", "first_seed": "16712ce9fa88f344526db29307bde142260508211ad151b89f97c4e1dd73c739", "flow_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "frame_id": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf", "history_mark": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "kind": "ad515d533e0013cff8153ac8dfae70341f61a76eae7e97ef9df95688d344a399", "method_version": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "notes": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "parent_run_id": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf", "publication": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "reason": "08cd90abe796c53839f4b2e7bc5cc8af1452a2f8fc427ff7a151539cf06e0ae8", "request_hash": "4fe78f88af80d484b991afaa6296ef0461f6aa49010dc7e465425812fe6a55bb", "result_hash": "9b32346e69640dfd2ec1a960900fd1665a2de512c96323666336ae830761828a", "rotation_group": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "run_id": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "scope": "c116c3fe42df9f5d6bd30d24a175d4e242e6b8f53a7dc5c7985fe7e44efe8bf9", "seed": "16712ce9fa88f344526db29307bde142260508211ad151b89f97c4e1dd73c739", "seed_changed": "3721e7f2db98c23f7e5bfca0220e57ff4a8f3eaf59bbe3a7d579ec0720bae680", "started_at": "d0047c3c0171404e8178a5ce46c48755845ddb32462d369d0fb7c1b1e6f6f551", "state": "076955d66e28140163cabc5bf580d77d67e55bbb6e8e6d851e8cd5cc13bc6ebe", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1", "year": "e83298fed8193d0145e2b43cfae5c36b70061eda75487ccb36cc00b1030a6eea"}, "rows": 1}, "strata": {"columns": {"address_type": "517f952c3886af856fc29c5336bbaab7e5139264b8dacd478e19a8d3506039e7", "addresses": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "dwellings": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "municipality": "b918806956575d6779788a5b3f0c825803535cd73bf97a4b4056b336551385e1", "run_id": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "sample_size": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "selected_dwellings": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5"}, "rows": 1}}');
INSERT INTO "events" VALUES(10,'estimation','2026-12-24 20:50:24.831391','tests',2025,NULL,NULL,2,NULL,NULL,NULL,0,'6a8665f0f23cd8511b04e3113730c553a3bcf940acba40c2336391747efc28b8','3365639202d91809bc8c6f5f66793b1c15ec9ef111bf8b3a793d483f29b43363','{"estimation_samples": {"columns": {"estimation_id": "b4b29ebe7435f4d076d7e44d241a3e5c7d20eac499c484799a9499aa63d3c72e", "municipality": "1dc7762290e897edfd0ee9e9ae59a4b67265aaa2b032115edb2fbe431e01c95d", "run_id": "82b6cb396262e258e1732ed3eb002c7ee7dcdfe284dcf97a2863e4a4645145e9"}, "rows": 3}, "estimation_weights": {"columns": {"address_id": "c0623965cf468dbd5e680634620fac2597a5f2be0f9d6bfdfdc2371140cc59e6", "estimation_id": "9aae0b5559afb29b07d52e2b97a27a510dc34eb160600bedc87d80d2692a229c", "municipality": "1ce1a1477878688e43ffbadc60d546b0e7d97ae3365446cddc830eca659d3627", "weight": "68298a89ebfaaa66e037eb9938dd7dd9f7eca6642c2c40e6a5586734f95f0486", "year": "60a77b3c03259d27c1b0030af737c3d0c1d6424c16fd20862d9397cba3f3dc95"}, "rows": 12}, "estimations": {"columns": {"calibration_frame_ids": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "confidence": "4b8b6fbbddac639be96bc28c296efa0a3350de7ee8955a2fb6db7c843c930361", "estimated_at": "75bf50b9e34b92d327907da421bc7d73d0394b57b8bd537774dbf7ebe1076b34", "estimation_id": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "findings": "8faaea25ebc0092894be3bf03ab42cbddd95dc9cecab39509651c1f315f819c7", "first_year": "e83298fed8193d0145e2b43cfae5c36b70061eda75487ccb36cc00b1030a6eea", "groups_seen": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "is_whole": "9524aa6b0b64c4cbd405337863880985c135199923fc4e5d1a2ce36203e20bb8", "last_year": "e83298fed8193d0145e2b43cfae5c36b70061eda75487ccb36cc00b1030a6eea", "map_frame_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "method": "d74b7a0897b2f286ef23131e273a84ee597457fa963e12fcea81a0a3340d6c9a", "nonresponse": "161e03f12dc115cb29618fcca024d976d828732024121a9b735c287b9e3a87dd", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "options": "800fc741d1d9f7c5c720a0acaf59bcdc3ac3f6f69b765c7f835cbc1c4a776211", "postponed_years": "077f19e1ef9aa8e8e96c14d2f72fabe8e294901dd939e3de281e36425d3051fc", "publication": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "reference_year": "e83298fed8193d0145e2b43cfae5c36b70061eda75487ccb36cc00b1030a6eea", "request_hash": "1f61bb6ab801ea389a12d2fdc549698922c90028b5d9dba0974289ca838424d4", "responses": "2733dde162a6209ccd3b8db4044c36b90295f39e5a8352fa9bc21e07492bc45f", "responses_hash": "954ed721755c5f4d00d1f73210e675f7f902b195b3ab44946e53ef2a40fb2c8b", "rotation_groups": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "row_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "run_ids": "871c1a684f1a83e0c837bc80da7e16d81a146efee6f6b841c687b1f13899a8b0", "scope_years": "317a9e16162411304655671c5a64f5bcedbf96e173eb9c180da25950a87f0d75", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1", "warnings": "db4ff02d3af0013baae33cf0e5968eb1a04017a413327b1fc63e352e4177ac8d"}, "rows": 1}, "response_rates": {"columns": {"dwellings_no_response": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "dwellings_responded": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "dwellings_vacant": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "estimation_id": "1d2910c33ec272a979b97a6a6ce3528e758ff12d6b0433736d83a4f20063e7e5", "municipality": "c87a0789445c6f7f22b37818843477cc6f3ad3f46d888888ee54ac343f2afd5a", "no_response": "5394ea49f68d6a0bd93ce192e7af21f314a37c61d34a0d1977bc386a8694e860", "out_of_scope": "5394ea49f68d6a0bd93ce192e7af21f314a37c61d34a0d1977bc386a8694e860", "responded": "d98d7c87a37e1779f4c9ffc15e4fb807fb84de519ac754dce2576e67ff4e00e9", "selected": "d98d7c87a37e1779f4c9ffc15e4fb807fb84de519ac754dce2576e67ff4e00e9", "weighted_no_response": "e73b28b9bf10ac16595ee2c992dd6ecee4256be041c2a1a4ab49e1ac7f5bfa16", "weighted_responded": "40d129f1db3db97d3a442c3f34a99f45a0065c7ee2977c78d300e06c53d490f4", "year": "8706516130a3176522fd53ff94687a8a9ee91c7bdaf1edc79e17e9692990ca3d"}, "rows": 2}, "table_cells": {"columns": {"addresses": "147b9c49d4ab5ef30e34a0259f41b15ab14e222e57da1238e842dd9ca7c8c31a", "category_1": "0b8978218f14ac5a989487db33ee5d3969d56befd096928bd336e1cc1b7b16b8", "category_2": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "category_3": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "category_4": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "category_5": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "category_6": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "category_7": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "category_8": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "count": "bf824ca4491fc62c08c2bd95dbd7a6c5d0857e3e2ece8584e4fe6b3657c9fc8b", "cv": "a04ea70cf87022216c700c31b2dfe48079e4317b2c0f96f1d60c907898e19ce0", "estimation_id": "1d2910c33ec272a979b97a6a6ce3528e758ff12d6b0433736d83a4f20063e7e5", "is_margin": "cb9deed550ef8e8f5d25b7aaaf048bea6fdaf2307e39ef256714be93effe0b40", "line": "b59e0e2bea083927aa2636fe26d63578bc2a87fdc8262231a3cb6d419293abd6", "lower": "18a172a583ffe8867fe769aef113d8ff7c7715ca06efea89f62fd18f6740b7d3", "reliability": "ca52be6f4c8e1fe09efa255a2757b1705612713083aa283f997ba2068b8bb7c3", "sample_rows": "147b9c49d4ab5ef30e34a0259f41b15ab14e222e57da1238e842dd9ca7c8c31a", "share": "182a0d02e6ed615368d73100504cf984962a6db3e23cd7ebfe1b0092ceff49ea", "share_lower": "b57111daa99a93947b1763bd653e5f950928845b9275b5c16a53e8c1898d942f", "share_standard_error": "e73b28b9bf10ac16595ee2c992dd6ecee4256be041c2a1a4ab49e1ac7f5bfa16", "share_upper": "182a0d02e6ed615368d73100504cf984962a6db3e23cd7ebfe1b0092ceff49ea", "standard_error": "38a2011b210b178578cbf0900e971c11c7db4f16c7f69ea2da414bb0358f927e", "upper": "96133953df77ab4bf0af009c768fd28d633c283a57017e1f790f3dbdb03fbb3e"}, "rows": 2}, "table_columns": {"columns": {"estimation_id": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "is_municipality": "3721e7f2db98c23f7e5bfca0220e57ff4a8f3eaf59bbe3a7d579ec0720bae680", "name": "a9d15e2707a8243db6f52f86d5e165fffe32facd28bd58f2b22c13db4331da75", "position": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "shares_within": "3721e7f2db98c23f7e5bfca0220e57ff4a8f3eaf59bbe3a7d579ec0720bae680"}, "rows": 1}, "weight_spreads": {"columns": {"estimation_id": "b4b29ebe7435f4d076d7e44d241a3e5c7d20eac499c484799a9499aa63d3c72e", "line": "07554f8f9b9f49edf6c13b5a535f88a50923704169d15ec18d6772ee0d412565", "maximum": "b903fdc076f4e2f5235c6efb3fc6dca282922ab3d6498a0fcd279b9f7ca3c5cd", "median": "0b171a026e852a01d26666d5de95df092a8ff20e3f6a5d2ef36bd4142b33e816", "minimum": "74c6257e6f5e189b583942cb8826baa211e29fa4124464ae2bb6333e25e795e2", "municipality": "6d261c1fded8fdbb6f9ff6f2d3c86d2185d9266cdefce5d26b3dd2a216dc6c1e", "respondents": "79bcf6e8e7a22b4f0cf9bf085caf42de7e109e8cb4d33676f565eb933e53ca7f", "weighting_effect": "83f7f07ca3786a53032c7b2d5b82383937255d389906d66778fb29296dbdf2b3"}, "rows": 3}}');
INSERT INTO "events" VALUES(11,'draw','2026-12-24 20:50:25.019020','tests',2026,3,5,NULL,NULL,NULL,NULL,0,'3365639202d91809bc8c6f5f66793b1c15ec9ef111bf8b3a793d483f29b43363','f9c1f6a04be8dff10c6965b4c5129ab9e0103a6bb0142c3c628594ee5f70937e','{"run_municipalities": {"columns": {"addresses": "f91959c17331c837e0848fe168cdd3e16f6625aa43ddb82aab5886bcfa13aebf", "counted_addresses": "5394ea49f68d6a0bd93ce192e7af21f314a37c61d34a0d1977bc386a8694e860", "counted_dwellings": "5394ea49f68d6a0bd93ce192e7af21f314a37c61d34a0d1977bc386a8694e860", "dwellings": "c43356c874b4997128ea67f1e54e3d279db915966b94e19e49c9b214a404c5c6", "expected_dwellings": "d12ee413f1670387aa33d5439481148bdb3b67749ddb5d890f5b5491d7f2feeb", "large_threshold": "734999415ecd905e5faf2a0a9eb0d87df758837b8c4863c1ccabbba6c430b92a", "municipality": "c87a0789445c6f7f22b37818843477cc6f3ad3f46d888888ee54ac343f2afd5a", "rate": "39a508958a3b1ec8d858a3e77bf91ffa18367d27051b86efcc2ad1f6206f2938", "rate_limit": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "result_hash": "ea1f09cde65110006c92bb01e91d1e2123257a43c2fcd22ddc537e8e419dbe92", "run_id": "bce1113389527f77f04a8628d9a7c89895e1552209de107b37379f4ebd2b48c5", "sample_size": "5092a728cf2b5d4808804f3596851ff77ca04a39c4b4f232f3a3357b0ab909b7", "selected_dwellings": "65229c8f6266ff198f03da7715e6942c14c71d92d0d16d4ba1bc6cbc81ff3cdc", "target_share": "e09d955762f01522a6d4a13e34f29577534960d08185f663f7750b83753f56a1"}, "rows": 2}, "runs": {"columns": {"accepted_changes": "63d33452aae175bbaebbd3001cd739f9a57b4cc09844b5e3b5913d38be498cd5", "completed_at": "c87bf00c3b6077284523880bc955797ad742d29b1e5f0f4d375757ab94e6c24c", "concerns": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "design": "8f55eb3d8f0269775395f84b65673ab3941a0997aaa45546a638dd699a0aab0c", "design_hash": "1e0abb44e2ed0f922383c486c5f51470da872d4607676e7ed34db5f81ae499f9", "first_seed": "58ceeac666a2c1f8d25fcebdf807d13baa7270caf3bd3606f2ba3cc4dd9cc857", "flow_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "frame_id": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf", "history_mark": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "kind": "a9b09dfb47ab6eef5329fa7f451c97a34d1f8a08e6d2a80fed61562ed33b7c82", "method_version": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "notes": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "parent_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "publication": "16712ce9fa88f344526db29307bde142260508211ad151b89f97c4e1dd73c739", "reason": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "request_hash": "e442214e25f3e28b60255cd068ea7bca437ec2b07b2af649f49fbaf04fcaea49", "result_hash": "1908293ee982ea3ae65327abba9408d86615231ea64b8604ba2f5cf6bf0e358f", "rotation_group": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "run_id": "16712ce9fa88f344526db29307bde142260508211ad151b89f97c4e1dd73c739", "scope": "d6b3d6c218397a9294967049fb853bb8d4e612ea1e1eebf173651ad02f3588e9", "seed": "58ceeac666a2c1f8d25fcebdf807d13baa7270caf3bd3606f2ba3cc4dd9cc857", "seed_changed": "3721e7f2db98c23f7e5bfca0220e57ff4a8f3eaf59bbe3a7d579ec0720bae680", "started_at": "6e31c2f52721a6841887a4b7e8e20fc231bc2396307427a8bc985dad6d66b86a", "state": "076955d66e28140163cabc5bf580d77d67e55bbb6e8e6d851e8cd5cc13bc6ebe", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1", "year": "3fa67bb40acea606c2ce98e7a8215b6e75e9fbf1ff9f5d84b561c05068ecf7d7"}, "rows": 1}, "strata": {"columns": {"address_type": "d46df4f1fcb12c4262f139ddc049bfb804a0892e142c6f77553c7814bce01f92", "addresses": "9f1c385150120bc17d781cffe90ae752bca03e32b7341e9de38bad6c02452ba6", "dwellings": "e9a2993dfa2a4312c94dc02e55c40441ed7a19ebbc9b55fbf64f9341768f647a", "municipality": "960fa034c45b9c332d688fa680a33358d075dc39de95126225d002205882a10f", "run_id": "0c79c74b1718ead3120eed593cf66c43f523d1d95d1f76af0096e67bb2eed015", "sample_size": "d93330d5d68e3230d0775ded9686d451ec1d117418f42e35dd8787c6009a5e72", "selected_dwellings": "912c6b5a61086d34329e771b0fb38f154d9d11f4cce2bc8cdbeb7fdc22ef6e44"}, "rows": 3}}');
INSERT INTO "events" VALUES(12,'withdrawal','2026-12-24 20:50:25.094982','tests',2026,3,5,NULL,NULL,'the wrong year',NULL,0,'f9c1f6a04be8dff10c6965b4c5129ab9e0103a6bb0142c3c628594ee5f70937e','f6b3ae3f447eabb180e1340a305fa4bdb995b9cb9a07ef82e2c1e4eb431f9210','{"run_withdrawals": {"columns": {"operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "publication": "6095a4573c6563701b9b536d16a1ac3c139a5f8cabd6c0697c6e377989492f6e", "reason": "4ce969c7b06ab6ae1b7cdba1baf67159a80f9fcbbdfdf3fbfb8fa2435c8a2f1c", "run_id": "16712ce9fa88f344526db29307bde142260508211ad151b89f97c4e1dd73c739", "withdrawn_at": "ba7e0ad3482b5a35c4d322d9fc740882da41ccf84231c7d51e59097ed15afdeb"}, "rows": 1}}');
INSERT INTO "events" VALUES(13,'import','2026-12-24 20:50:25.186968','tests',NULL,4,NULL,NULL,NULL,NULL,NULL,0,'f6b3ae3f447eabb180e1340a305fa4bdb995b9cb9a07ef82e2c1e4eb431f9210','b54e0de29e338c9106a76dc48faddefe656546ffab9dc2fedfe6dc40851a8cad','{"departed_addresses": {"columns": {"address_id": "a1053586891fa09975e10152280609653191efd772b2d6bfbbddef6780341043", "counted": "c54c8c036de6cd27738ef119e70575f69d6b92d30d4c818b9a36020d75ff71ed", "departed_in": "35c9ea8d60aa8b944c9188403e3d3a486fd85cfb4df1c45957872bda2b8dd62e", "dwellings": "52a1d0153f70bbd0ded80762ff11620b8ef6d15f56cd435e97b77ca264395d89", "frame_id": "901b2abbe0b416c06c48a5cabcfee3b5b399ce582a7cdcab76202080004ad6f5", "late_arrival": "c54c8c036de6cd27738ef119e70575f69d6b92d30d4c818b9a36020d75ff71ed", "municipality": "74bcd0e9d75bd8d0d808ef846faec100fdc7a16bad9bef64c672218f98b0c98f", "rotation_group": "a11d25f52a3bda7eb9059988afe4e61cb63c4784dc4914aff9a58a678bbcad88"}, "rows": 24}, "frame_groups": {"columns": {"addresses": "7791c7717c70b4f9354f89a7959eb1b6ec9e0592f4fac7c8a53d3dc6b75b146f", "counted_addresses": "5394ea49f68d6a0bd93ce192e7af21f314a37c61d34a0d1977bc386a8694e860", "counted_dwellings": "5394ea49f68d6a0bd93ce192e7af21f314a37c61d34a0d1977bc386a8694e860", "dwellings": "fa1d22d33c07454d095a8037a04d7dc8bed81eadf3bed9a4b57931219b678df0", "frame_id": "8f5875c61fc134a739939a21e6a22096888240fc833a0f97c208fd325a4b2d72", "municipality": "29362c110ed31419f54aa5602365192c3eccabe296dd03dd3db0e4e0ed6c28fd", "rotation_group": "b59e0e2bea083927aa2636fe26d63578bc2a87fdc8262231a3cb6d419293abd6"}, "rows": 2}, "frame_municipalities": {"columns": {"addresses": "60263a314085db8ee369619db70c0db4e0d8f1b0ad722b3ee2df2d4ea5f9d2f9", "assignment_hash": "98abdd429b13d841d1a0358e4926ee51f294b58c45842a9a7784a24cffbabd53", "content_hash": "6fa0a3cbcd2e5e89fa79311272d99a829204c4a8829c91db0d0076af2c78c206", "dealt_by_district": "3721e7f2db98c23f7e5bfca0220e57ff4a8f3eaf59bbe3a7d579ec0720bae680", "dwellings": "ad86d9bf1d37909cfadfa6b2896af3233ade303862ab65e720131507bf3f9c14", "frame_id": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "municipality": "168642890a4a9244aed9999f06b8354299c0ba62f232df6431f7b2527fe70614", "out_of_scope": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "regime_change": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "region": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "size_counts": "15c27c4974bdaac6cf33a91ef7d6be997e3ba0f9e45078921acd255cad93b322"}, "rows": 1}, "frames": {"columns": {"addresses": "60263a314085db8ee369619db70c0db4e0d8f1b0ad722b3ee2df2d4ea5f9d2f9", "assignment_hash": "18d1846ce3402f3016e886ee7e8aca4c9bbdc6d61ab154ca25aed4d76b4a74de", "changes": "b985f29775e0150a3b4f1c2e31e7bdaa64c15962058fa45d3bf251b3583cb0ef", "concerns": "622d9841457a89f187f615f6b9df4483b49b4a41525d60f8b6eb49fd100c0366", "content_hash": "db138515adbfe92203e4b03a84eda94f5977c23ef462cd19d2e9e48398455c6d", "design": "8f55eb3d8f0269775395f84b65673ab3941a0997aaa45546a638dd699a0aab0c", "dwellings": "ad86d9bf1d37909cfadfa6b2896af3233ade303862ab65e720131507bf3f9c14", "dwellings_set_aside": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "flow_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "frame_id": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "imported_at": "7379ed9482b6baf6f8f253ae0133f42f0397ddd55b7c7fb7b273a7c0f058a5d9", "municipalities": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "notes": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "out_of_scope": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "rows_filtered": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "rows_merged": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "rows_read": "60263a314085db8ee369619db70c0db4e0d8f1b0ad722b3ee2df2d4ea5f9d2f9", "seed": "1a1ce3313f428c5e70913fe5ff783fa0470d3f3c71cd75e69758f1a77b992c4f", "set_aside": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "set_aside_by_municipality": "63d33452aae175bbaebbd3001cd739f9a57b4cc09844b5e3b5913d38be498cd5", "source": "2733dde162a6209ccd3b8db4044c36b90295f39e5a8352fa9bc21e07492bc45f", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1"}, "rows": 1}}');
INSERT INTO "events" VALUES(14,'withdrawal','2026-12-24 20:50:25.216147','tests',NULL,4,NULL,NULL,NULL,'cut short',NULL,0,'b54e0de29e338c9106a76dc48faddefe656546ffab9dc2fedfe6dc40851a8cad','b77e2195253243806d2bd393fc891a0c1e91d417e6ab78abcefa12c2fcf3dbf7','{"frame_withdrawals": {"columns": {"flow_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "frame_id": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "reason": "921fbc25758b9098dd747c6aa1ca1538f2e06c473a1e55b5a7e67834dcf01427", "withdrawn_at": "088fc2510a177d3611002ad17c969eacac0485894aad1bb66c1a15da091e0356"}, "rows": 1}}');
INSERT INTO "events" VALUES(15,'import','2026-12-24 20:50:25.341249','tests',NULL,5,NULL,NULL,NULL,NULL,NULL,0,'b77e2195253243806d2bd393fc891a0c1e91d417e6ab78abcefa12c2fcf3dbf7','fcc9d1f5059dc9acda7b1ebff8e24197ac25ee9f48647ddd17ef5d110d0426f2','{"frame_groups": {"columns": {"addresses": "7ac37dbd0e9ca104ca0135f3a217cefacc191de8f02025943dd937a86525837d", "counted_addresses": "ca1bf7c7cceb01f1070c2ae82e58b85cba060ec0785a4c6f6e3cec4ef5c0d621", "counted_dwellings": "96cc48f0c5a4b2da76dcd6c1d5e116743ceb84a7dc564df97ecd3535f8b315a9", "dwellings": "9f31b2539d07b0134c386357efd2dbe0123d1144b53f72c25c520051eb34483c", "frame_id": "d0319c6756580c6fb874d42728086fa38bde1f727d6d4d94eab67046566b3db0", "municipality": "e653a09a3bf5c2aff0a2b89159e8764edb149114ea017e7839443e52f95a6091", "rotation_group": "0cf9ea9da2369bf535bd96e313e3a1d1ae3c7e4fc292d06cf2f78528db4c54a4"}, "rows": 6}, "frame_municipalities": {"columns": {"addresses": "dcdbc45a4bbe62a86489e938515fb628f312b0e43aaad9ee2a47d4eb079ee091", "assignment_hash": "f1cfe77c137adbed4080dac1787cee5202b53efcd194969928c1dd02c858c374", "content_hash": "fe1575e3c9622c7da0debc6dcf9f1377b944edf4c10514742375cce14dae69ab", "dealt_by_district": "38e81b0a301cd9b14549566ab478da0d4cec2264dd96f102e5c9597c5750718f", "dwellings": "5cc44936e0fcf07b5e826db0d3f233936ce5d780976195102881eb2946a55ee9", "frame_id": "0c79c74b1718ead3120eed593cf66c43f523d1d95d1f76af0096e67bb2eed015", "municipality": "751055c6cac82f424a6399f51da882994767f0d7b4f0771404166d181bccb116", "out_of_scope": "e8e6dd35bf8fe48106948e53ecff2489c5805ce6575064e47724306e4541d675", "regime_change": "49849dcc4bc84e8e8d9d6391be0d11381d3720c50b48dbb27f6b22d8345090da", "region": "49849dcc4bc84e8e8d9d6391be0d11381d3720c50b48dbb27f6b22d8345090da", "size_counts": "f829ed9a422a4e84eecc1173230e60a0f143453d5d45d47a567f2b1019d358ae"}, "rows": 3}, "frames": {"columns": {"addresses": "e90c1863256f0a670a1e9bb662ceeeb7743c8ada7f2b2b151fcfc4507228812b", "assignment_hash": "2fc11070e935b180af77372332c756410cb698fbe1ca6d7a059046a18b367691", "changes": "f2859bd92cbeb0d484022edb2179ca4a0b212c483c2872b367f901f2b14db892", "concerns": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "content_hash": "81009d7fd904dcaedec7f28e408cfa9603704ade91e1563035a279df4cc5ea72", "design": "f6cc216526acbca2b409da228b8c91dbe70b90a7fedeaf5d66fb080bc63aeb80", "dwellings": "24800fd0ff35dd567c091150ca6255bbe265327471cf51c5d1586993fd9cb1da", "dwellings_set_aside": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "flow_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "frame_id": "16712ce9fa88f344526db29307bde142260508211ad151b89f97c4e1dd73c739", "imported_at": "781d1816a198a0528fd8c53374872679584460c832178663c73fec35d893206c", "municipalities": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf", "notes": "84c13c5649218338a2dbfd5398718ce24c865fe46e6a64211ffb0ce9fe9cae48", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "out_of_scope": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "rows_filtered": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "rows_merged": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "rows_read": "d9966535dc5e5a32fe759780a58055e4c173e87a7d0f6d3144f5574da8b090b5", "seed": "511ab2860771b640cfa370eec756caa60e6756586e937a5ac52c9ee46d7bf96f", "set_aside": "0a5a2432405b31b9031c2254d5b84445fc1b2d9513c6e16370607c909f6fd210", "set_aside_by_municipality": "63d33452aae175bbaebbd3001cd739f9a57b4cc09844b5e3b5913d38be498cd5", "source": "2733dde162a6209ccd3b8db4044c36b90295f39e5a8352fa9bc21e07492bc45f", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1"}, "rows": 1}}');
INSERT INTO "events" VALUES(16,'draw','2026-12-24 20:50:25.440399','tests',2026,5,6,NULL,NULL,NULL,NULL,0,'fcc9d1f5059dc9acda7b1ebff8e24197ac25ee9f48647ddd17ef5d110d0426f2','2ee2bd86d63f76d93bbb48de42cbe0ba1de30e9f8c0024ef888bcbf94c127ece','{"run_municipalities": {"columns": {"addresses": "645b82c8315e850a4773a9626bcce3505ffe4a3ab32cc09727d151c15c581070", "counted_addresses": "a82a6f2832b28c11db62e03758536ba9049a68476cfb0983ae1ddd5b270d7847", "counted_dwellings": "3dee02e5fd7093d52db15c9aa7e1cec17220a409d05c309ddb5cb568415f9819", "dwellings": "45f1b37cc723d6e93244e326ad7a9da73ff6278b76b6b554151d8217a3321b61", "expected_dwellings": "86349195b3399e7e834046b6f134899f0e479ceffedbbdbf9b4962829e4484a7", "large_threshold": "f4c98a0c16b473be9297a1972d508e55a793053705582f93bf9450029dcfbf75", "municipality": "751055c6cac82f424a6399f51da882994767f0d7b4f0771404166d181bccb116", "rate": "379c90083cea12bfd6266f5e0db8adf9c6020a10bfa96fc376ff0811160ac6d2", "rate_limit": "91c3549e19ebe434061d5ac9139ec79db80bf0d3555b0f3f2153ca5f6ea56b53", "result_hash": "368b4f75779750ea7cb96c96c330da89bc8eab2fd8d225ed72f91e05731615b1", "run_id": "14b8bc5e17277df5fe375cd9c93dd943bd593cc2f6a4670e2581f07f1ae49b35", "sample_size": "e74dae1d29847a62595acb1a5c5ec1d53e7984f3f5163fcfb62a6dd1ee6ae766", "selected_dwellings": "8a4d1c315973a7e39f1a5af2a692cd575eefc79309d8f2f27b938daea8430bc9", "target_share": "27027f248d6997f1dff5da57cbf75dd195dd1af6c12739ef5af1566802ec7504"}, "rows": 3}, "runs": {"columns": {"accepted_changes": "63d33452aae175bbaebbd3001cd739f9a57b4cc09844b5e3b5913d38be498cd5", "completed_at": "c07eac4a9d61eaf67916c0035ed85285e83a9b1aac6d4480f9a4494ceb3935b1", "concerns": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "design": "f6cc216526acbca2b409da228b8c91dbe70b90a7fedeaf5d66fb080bc63aeb80", "design_hash": "b2fb0cd4a0dae6c616b11d093b6a2763db8ef3c68420760aa986523a6a882e96", "first_seed": "58ceeac666a2c1f8d25fcebdf807d13baa7270caf3bd3606f2ba3cc4dd9cc857", "flow_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "frame_id": "16712ce9fa88f344526db29307bde142260508211ad151b89f97c4e1dd73c739", "history_mark": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "kind": "a9b09dfb47ab6eef5329fa7f451c97a34d1f8a08e6d2a80fed61562ed33b7c82", "method_version": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "notes": "9e1e28892bc19eccf968c15c8ec44d719740a92406df456444ab41eafc12a6ef", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "parent_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "publication": "58ceeac666a2c1f8d25fcebdf807d13baa7270caf3bd3606f2ba3cc4dd9cc857", "reason": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "request_hash": "a67f8f4608ab8c513bae4031a43d1a1e4a3775696b4da512096bedbb4e3c9171", "result_hash": "838d1828c6e25c7e5009569b064479ef1ab427e326628b19712ab2af5526883c", "rotation_group": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "run_id": "6095a4573c6563701b9b536d16a1ac3c139a5f8cabd6c0697c6e377989492f6e", "scope": "dcba60315fdb84c37d22803d0e2180fc1634cb2dd88631191832677f46d757e4", "seed": "3fa67bb40acea606c2ce98e7a8215b6e75e9fbf1ff9f5d84b561c05068ecf7d7", "seed_changed": "9524aa6b0b64c4cbd405337863880985c135199923fc4e5d1a2ce36203e20bb8", "started_at": "da9b3a172d7c4702bdb276a591890209c41a3ba07ff5ba200c397cd8192077e2", "state": "076955d66e28140163cabc5bf580d77d67e55bbb6e8e6d851e8cd5cc13bc6ebe", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1", "year": "3fa67bb40acea606c2ce98e7a8215b6e75e9fbf1ff9f5d84b561c05068ecf7d7"}, "rows": 1}, "strata": {"columns": {"address_type": "067eacc8eada26a226a6491d9145296680643515d500e4d3eccec6e1ddbeb89e", "addresses": "998ff17bded890ba818199942f93d9c425e8a45d62b78dd165bb5f8cd529ff88", "dwellings": "a67c4a03236ff46eaac8e60c78efce88d21f42d6b786a70560bf1e97afeb81ab", "municipality": "19cf94065eb339db84538225f9a1fcd5a06ca98e23e54a4f6526d612a49776fb", "run_id": "a584935ee20f852bc7b103b050322ee2002c027dff6d790d1858a1b58776d8d5", "sample_size": "26b3497bb8fb81e80e0158c0bf7a1087e09d9d927d3184397d2c6511b1db766d", "selected_dwellings": "2bdce5b5cdba1b2cd591fb1102d3fc78001f3172c7a0be08ff5396da7358e012"}, "rows": 4}}');
INSERT INTO "events" VALUES(17,'draw','2026-12-24 20:50:25.554353','tests',2027,5,7,NULL,NULL,NULL,NULL,0,'2ee2bd86d63f76d93bbb48de42cbe0ba1de30e9f8c0024ef888bcbf94c127ece','f22ce727805b879160ee6bfd75dcdd363bef2f1169b9fcd640e8e3ffe6430105','{"run_municipalities": {"columns": {"addresses": "4838bab507b5e393a057e17f70d88cc78a0ad58a670b749640a9892801af49d6", "counted_addresses": "7a1ca330a8fd964bf3aa71489ffe00cfe421c32944ff6d2248847b1eb4cc385c", "counted_dwellings": "7a1ca330a8fd964bf3aa71489ffe00cfe421c32944ff6d2248847b1eb4cc385c", "dwellings": "a536cac5f6dd6928ffde66a6cf6918b8755037425dc16cd67b247d4b70ce6486", "expected_dwellings": "63bbf9138021f71e7e41a3923669257e0beb4b7968eb05df18ed5f40dd4dafec", "large_threshold": "f4c98a0c16b473be9297a1972d508e55a793053705582f93bf9450029dcfbf75", "municipality": "751055c6cac82f424a6399f51da882994767f0d7b4f0771404166d181bccb116", "rate": "27027f248d6997f1dff5da57cbf75dd195dd1af6c12739ef5af1566802ec7504", "rate_limit": "91c3549e19ebe434061d5ac9139ec79db80bf0d3555b0f3f2153ca5f6ea56b53", "result_hash": "f0aff19ac7ea917ad424700e8a95d24f1b0400f3d1c22b7577210b3faf351f69", "run_id": "fad175edb41c9585f1bf385160ea08a1b5cb8cedf64b851f3cc9aeaa52522b7a", "sample_size": "26b0a02e14f8604b5c596e99945833819cf66f22e8ae63ca988f6a1e37799fac", "selected_dwellings": "17e951004778e85fe7e48eb7c2dfb9313ac2cb6e6d50f5935c3450ffa3e85835", "target_share": "27027f248d6997f1dff5da57cbf75dd195dd1af6c12739ef5af1566802ec7504"}, "rows": 3}, "runs": {"columns": {"accepted_changes": "63d33452aae175bbaebbd3001cd739f9a57b4cc09844b5e3b5913d38be498cd5", "completed_at": "c1c98e77b44f22321c2afcb95af40c814b2cf9039491c5dc6c39a528274be3a1", "concerns": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "design": "f6cc216526acbca2b409da228b8c91dbe70b90a7fedeaf5d66fb080bc63aeb80", "design_hash": "b2fb0cd4a0dae6c616b11d093b6a2763db8ef3c68420760aa986523a6a882e96", "first_seed": "ebe16b7592ac465f61d7ef435649a775f73153c4fa2e7287bc124cb4284f93ff", "flow_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "frame_id": "16712ce9fa88f344526db29307bde142260508211ad151b89f97c4e1dd73c739", "history_mark": "58ceeac666a2c1f8d25fcebdf807d13baa7270caf3bd3606f2ba3cc4dd9cc857", "kind": "a9b09dfb47ab6eef5329fa7f451c97a34d1f8a08e6d2a80fed61562ed33b7c82", "method_version": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "notes": "244d4b1766f8a46e9b6c59bf04acb48632b7ed3022f16ff585fd653da0021c04", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "parent_run_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "publication": "1a1ce3313f428c5e70913fe5ff783fa0470d3f3c71cd75e69758f1a77b992c4f", "reason": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "request_hash": "a67f8f4608ab8c513bae4031a43d1a1e4a3775696b4da512096bedbb4e3c9171", "result_hash": "d64d5f262bc8c53d7e562b316ff0eb51241ae0ce460938eaef8fe286b190ecf8", "rotation_group": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "run_id": "58ceeac666a2c1f8d25fcebdf807d13baa7270caf3bd3606f2ba3cc4dd9cc857", "scope": "dcba60315fdb84c37d22803d0e2180fc1634cb2dd88631191832677f46d757e4", "seed": "ebe16b7592ac465f61d7ef435649a775f73153c4fa2e7287bc124cb4284f93ff", "seed_changed": "3721e7f2db98c23f7e5bfca0220e57ff4a8f3eaf59bbe3a7d579ec0720bae680", "started_at": "6b3bee72a6003f9ce5ddad578c3b737c0ef9a9f8c00e44d3250c4c5d57e6a5bd", "state": "076955d66e28140163cabc5bf580d77d67e55bbb6e8e6d851e8cd5cc13bc6ebe", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1", "year": "ebe16b7592ac465f61d7ef435649a775f73153c4fa2e7287bc124cb4284f93ff"}, "rows": 1}, "strata": {"columns": {"address_type": "53db7e50791e57a97f5bbdb74a63b025fe5c21d11abf203985022d3b07fafd45", "addresses": "266e49958af505aecf731d29e116508bf3cfa52ca6649a7986640d8f17e5ec64", "dwellings": "02f34442ee9c55559e4f859a66e9c7af7dcc9b685c23a384fcfef47611f1d06e", "municipality": "c87a0789445c6f7f22b37818843477cc6f3ad3f46d888888ee54ac343f2afd5a", "run_id": "c5545f4590fde0f21788771ef94665220384e9c65a7098671cef093f8b97e8e0", "sample_size": "afb24aa04b464b5f972a9aeac55a67647eae3a510f7cfcba61c0a345957deb9f", "selected_dwellings": "54246ae02e5c58f298187aa0a8d5cd87dcb57d7b6163f01673025480c6f95cb6"}, "rows": 2}}');
INSERT INTO "events" VALUES(18,'estimation','2026-12-24 20:50:26.039734','tests',2027,NULL,NULL,3,NULL,NULL,NULL,0,'f22ce727805b879160ee6bfd75dcdd363bef2f1169b9fcd640e8e3ffe6430105','133a0930b218e62aed354014ce3f7cb22fb1abfec8d0a13687ff5bf887307ad2','{"estimates": {"columns": {"change": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "change_lower": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "change_standard_error": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "change_upper": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "cv": "5a6ddf485d37cdc8f7c3fee0727c9c8315c334c34dea308c69bf8ce7cad4cdf7", "degrees_of_freedom": "1acce0249303e4922f07daf185802a5063d3d15df97322f21a9a6ce35208a420", "denominator": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "domain": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "domain_column": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "estimate": "c32bdaa21d2885278b5a4bc64526a64c9a9ce02b4471858688044aa493519859", "estimation_id": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf", "line": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "lower": "8a4c921142daf151a3039846b99af8ca5a5f5aeacc63dd4228272da331d07d6d", "municipality": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "note": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "quantile": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "respondents": "f71e8a9db693aad10122ef6e1e9acece377d197f9aa70c6c660f9448662177db", "standard_error": "dd3d6fc722026b04f6bace06ae1069ba7655d67e338302d81c885ae3f11eeae5", "statistic": "91af6f85010e8e7cf4cdd54940828ae0f882fe7c40a6b74a0d5965f24ba60751", "upper": "47e13930b4462f18a5bf158d96aecc1476164c9390d7a39e27a3fe1be92ed369", "variable": "65b0859db39cb279519eef46339ecd830d322600206eb1b74b19a9b68c42569c", "variance": "87751ab043b62170994e3b1860846564c33e01c24d961da3d4101714f442d367"}, "rows": 1}, "estimation_samples": {"columns": {"estimation_id": "a2aa30a522ada91b368451d1eb77622bed34a867b07728bb102b5e24b16ac285", "municipality": "ac24c780ccf246c758c6faea6c6bcffbdf85c4f006f551b85c142b66a5732746", "run_id": "0dc7a87b2d7c8f39c195a3262b3bcef101313d686f097fb42c5c5eda2c925867"}, "rows": 6}, "estimations": {"columns": {"calibration_frame_ids": "0ca6f6463c92429e450939e6f1b298452175d094802741ad51d07fe4ccfe37c8", "confidence": "4b8b6fbbddac639be96bc28c296efa0a3350de7ee8955a2fb6db7c843c930361", "estimated_at": "a59d3e083eaf4fbea4957372997a01dbf9f38697a21e247b05c9890aaf3bb634", "estimation_id": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf", "findings": "7c6a6fab78f8b70b7eb44c319ce2bc104afe52a79fa16bcb114b26aae54a8310", "first_year": "3fa67bb40acea606c2ce98e7a8215b6e75e9fbf1ff9f5d84b561c05068ecf7d7", "groups_seen": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "is_whole": "9524aa6b0b64c4cbd405337863880985c135199923fc4e5d1a2ce36203e20bb8", "last_year": "ebe16b7592ac465f61d7ef435649a775f73153c4fa2e7287bc124cb4284f93ff", "map_frame_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "method": "d74b7a0897b2f286ef23131e273a84ee597457fa963e12fcea81a0a3340d6c9a", "nonresponse": "161e03f12dc115cb29618fcca024d976d828732024121a9b735c287b9e3a87dd", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "options": "722520ca3a757496418e76ee7b13874dd9f94277b889b62c22c608ae9e59c085", "postponed_years": "077f19e1ef9aa8e8e96c14d2f72fabe8e294901dd939e3de281e36425d3051fc", "publication": "1a1ce3313f428c5e70913fe5ff783fa0470d3f3c71cd75e69758f1a77b992c4f", "reference_year": "ebe16b7592ac465f61d7ef435649a775f73153c4fa2e7287bc124cb4284f93ff", "request_hash": "26cfd5ced6d3c090e66d37e6f8620396c433fca2e3945a0032c17ae0145a4442", "responses": "2733dde162a6209ccd3b8db4044c36b90295f39e5a8352fa9bc21e07492bc45f", "responses_hash": "cf3c6ad632cb53c3299da6e9c20d27b4f00b8b881306c199d6ee7b6c4edea048", "rotation_groups": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "row_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "run_ids": "db1b90a671d15b36bfcdc6bfa3ff1a9f04deaef61335fc5adf2cbd2438f5474e", "scope_years": "f278a450ee0512b61a4da1df8cb862b0c517a6ceba6de72f6f1e139a4dc0d641", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1", "warnings": "449ca7edaeb58862953f9ff9dc18ac6f60cddddc528452c0911b7637e6109de4"}, "rows": 1}, "populations": {"columns": {"added": "db47517e55a0a8195fb28f5a7322e9fc47b3facd0b15ad6cddaff5cf0b205fbe", "dwellings": "8f8faed1454cdebbc89454502b31fb768989ec08135ebdeeced442e1aeca2adf", "estimation_id": "efb1c1658ec0fa65ec203e7f2938ee51cad0660bc44e36e81cd4a592d94279ec", "first_year": "40eac5cb396e797a9dd940af381de8fd97d1441cc5901ac725c15dcd8ba7a3d2", "in_dwellings": "aaba9f965f5edeafac05c0d12cc7360b6c0cd14a95bf6829493f93139a023eb4", "last_year": "53d6c51086f9a62f846607eff40a209bf654eee4e4a83750227cf5b5a3158e43", "lower": "b6ec1fbbd065afb0942430435527ffe3f5bea2c96a90b51e26f479117a99d92c", "method": "925a897588e1ff15a983a1d593e147a65075de5bd3f54923b537924dcee3a676", "municipality": "751055c6cac82f424a6399f51da882994767f0d7b4f0771404166d181bccb116", "population": "42d8ccb483274790ed7c11b4b7aced668e91ae7d4457195d519652ad9d52e0b1", "region": "49849dcc4bc84e8e8d9d6391be0d11381d3720c50b48dbb27f6b22d8345090da", "standard_error": "98862a398db98d11cfccb4ca41880a5a3fa122df29a9e3645789033eaa741817", "upper": "65f7f55747fa8c25c6899eb705273c701a332d359bc3d46c0116352af6f34b4a"}, "rows": 3}, "response_rates": {"columns": {"dwellings_no_response": "f72d0af72efb40782ada1444bf5004f19eee9c0a9d533b5d9bc0e88f8d14eceb", "dwellings_responded": "f72d0af72efb40782ada1444bf5004f19eee9c0a9d533b5d9bc0e88f8d14eceb", "dwellings_vacant": "f72d0af72efb40782ada1444bf5004f19eee9c0a9d533b5d9bc0e88f8d14eceb", "estimation_id": "96fb9e7cfa434cecc8690988cf64db9b39952b590c38bce6973711a771febd8c", "municipality": "e414ac78e3bea977e69b75229885e97b6dd67c6160e90c3f72cb978ea2ceb451", "no_response": "bcf84fed544c9fd074dfd0688d70a2b0991c2786fbd0223509e30c82e158d3a1", "out_of_scope": "bcf84fed544c9fd074dfd0688d70a2b0991c2786fbd0223509e30c82e158d3a1", "responded": "8d133f1d07186807e06b4b296e97b97dd2a0371aa04e19718d080bc22ee0fa40", "selected": "8d133f1d07186807e06b4b296e97b97dd2a0371aa04e19718d080bc22ee0fa40", "weighted_no_response": "2077f1b6b16f7235847904238903c3cef353437c507fdbea6670419803f155c1", "weighted_responded": "d5d08767a3bdc47dc7fee1d0b9110912c9952a3a7a0ae18698ecbd8c99d5e180", "year": "b9d04f2a6224e52df4faf595b7096fd7ef0e797c82e48231bfcbaaa1eed423bb"}, "rows": 5}, "weight_spreads": {"columns": {"estimation_id": "5c83e2edac495f6444aa2dbaa20a69c4084c0de4fbcd78bd4326ac6744d90293", "line": "9d47540fb4b8c4f73bd62ac501917c159305013b8373db171b802c3ac94164ec", "maximum": "65d6462a0cbbd163c4c4cd2f05fd9b168571c77f26de5ed1bd91fd92319b8d20", "median": "60d0eded3935c72f9cab6c803e5e6ce2881fb6d9b788c91cef5b573746e8a080", "minimum": "5e5b9313c9121aaa955547646cdc24fc9f5875cb78b6df4a42de837fe1b16e36", "municipality": "9418cfe89d69181782791f5fbfc30a7e07539aeaa45161bd4e8f64b143f96226", "respondents": "6df60f070e6c53c8af5389580a690ab38d31acc8d8775784c3d0c017f9f49453", "weighting_effect": "0de2e43c445e1c378da8dc14d904b876eb1f84a881e6f546351143d733d1328b"}, "rows": 4}}');
INSERT INTO "events" VALUES(19,'approval','2026-12-24 20:50:26.074074','tests',NULL,NULL,NULL,3,2,'published',NULL,0,'133a0930b218e62aed354014ce3f7cb22fb1abfec8d0a13687ff5bf887307ad2','8659f338da0ed286343f115dcf4cd85efbedf91373b3e322cbe9fc2950afe308','{"estimation_approvals": {"columns": {"approval_id": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "approved_at": "de17fe1f758b92575013107411672f8c07066bc724c299a99f20ef6e1cd90ccc", "estimation_hash": "e8bebb48aa3385a1f2dc9b8c969e3da45397a4df73ce2c69aaa6fcbdce50d064", "estimation_id": "bf7bd500807d7596a4c688f9aa5848993033a34c499d1c99fa1980335cc4e4bf", "note": "fde33d96bcb20365960962b7535c6c266e432083daea178f9f194fbe1c1e02cf", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4"}, "rows": 1}}');
INSERT INTO "events" VALUES(20,'estimation','2026-12-24 20:50:26.259576','tests',2027,NULL,NULL,4,NULL,NULL,NULL,0,'8659f338da0ed286343f115dcf4cd85efbedf91373b3e322cbe9fc2950afe308','09f1d5fcd3780860f1de619589c8e1cbf8e40bc77091aba6c8537790e1cc3175','{"estimates": {"columns": {"change": "5d07cb4126625a0876e118d0c3bff284006aa2c87ee75758f3fdf739e956d685", "change_lower": "769b91e745c2b8dde8ffee5d47aa979725026d222577de74448c9ac388aa8003", "change_standard_error": "6ae890c761b81a3dc406cb92a0d7ea53b0e715d2c569d3d46fda42b308d22485", "change_upper": "0970786fee9f8f8e2c5dbc72101bf8e0965c65ae049a096d269778e2d1411ed3", "cv": "c7b7b8c5e285ef2aa63cce086a554c5bb728e9161f3c8e034756209ad2f0f887", "degrees_of_freedom": "5914dde9bae99be88c02277461d036f1df3bbd06ed256701132c749daa3f7938", "denominator": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "domain": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "domain_column": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "estimate": "5ccb7c1cffada0075750c1c725ca2ff8cf09d5fb66a44043d17aab9c5f712b90", "estimation_id": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "line": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "lower": "cd2e58059e44b33bf7943a7931318485b0955658f9bba343471b7a89e29dd18c", "municipality": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "note": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "quantile": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "respondents": "87329834824423ca06c9b0f23a11974bda0b66d36188b9a0bcda267eea719c72", "standard_error": "0c756dafb379a8577428b1bf6b13f33e2387a54ae2b03036c8479f90ea8b0e5f", "statistic": "91af6f85010e8e7cf4cdd54940828ae0f882fe7c40a6b74a0d5965f24ba60751", "upper": "3a4cb9fca6b1bf1f68029cdd2048c1a06797633a0b115da09afc828314d63421", "variable": "9fdfe6d81fc8b4a3497ffa95bec96caae8c79ad32586410e060f22e3f7ce6a13", "variance": "c06d3f13f1a0d10761d86c8517e4845277096e8e6efef106e65635c8c158b751"}, "rows": 1}, "estimation_samples": {"columns": {"estimation_id": "fc5ccfde2d6d9efb709861a4892df0c96b7926e329896e47d1a6a5ecb8e693b4", "municipality": "e8d752b9a383a3ff6964e78538945b9f2c2c7adaf76e13f7204f2cfccf60576e", "run_id": "5199e5578ee8c3b87198033cdb16528b6eb949756ad938d8e99763e6acf5153f"}, "rows": 6}, "estimations": {"columns": {"calibration_frame_ids": "86b157b2fa8c917ce065833878a4bc7611ef1bc7398c4c7f1da3852423298758", "confidence": "4b8b6fbbddac639be96bc28c296efa0a3350de7ee8955a2fb6db7c843c930361", "estimated_at": "a53cb1f20ca823602447975655bc8cb74bd5e6e7d213cfca4661cc42070e01bb", "estimation_id": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "findings": "36a7fbbb06e9384b3b9826432f08b9f514f7d2d6e4234794ddfc4531d6f5f122", "first_year": "ebe16b7592ac465f61d7ef435649a775f73153c4fa2e7287bc124cb4284f93ff", "groups_seen": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "is_whole": "9524aa6b0b64c4cbd405337863880985c135199923fc4e5d1a2ce36203e20bb8", "last_year": "ebe16b7592ac465f61d7ef435649a775f73153c4fa2e7287bc124cb4284f93ff", "map_frame_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "method": "d74b7a0897b2f286ef23131e273a84ee597457fa963e12fcea81a0a3340d6c9a", "nonresponse": "161e03f12dc115cb29618fcca024d976d828732024121a9b735c287b9e3a87dd", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "options": "4fa829640093e0459dfd829b53f45e25721b20b0c09c87521cef343894ef0290", "postponed_years": "077f19e1ef9aa8e8e96c14d2f72fabe8e294901dd939e3de281e36425d3051fc", "publication": "1a1ce3313f428c5e70913fe5ff783fa0470d3f3c71cd75e69758f1a77b992c4f", "reference_year": "ebe16b7592ac465f61d7ef435649a775f73153c4fa2e7287bc124cb4284f93ff", "request_hash": "06921518e1892e52bd28633db5501464a2ea4bd9b568d052a07fb829be333113", "responses": "2733dde162a6209ccd3b8db4044c36b90295f39e5a8352fa9bc21e07492bc45f", "responses_hash": "f07eac044097e51f3569330fbe92528b470786c8e85a86865e516459dbb19367", "rotation_groups": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "row_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "run_ids": "8a0765a0613d1730abbf1ca4b73d332cd005dd84ed03c5e40786630760f85a43", "scope_years": "117ebb9720d83c748c25a0951e6ac118292cce269e342c36e045c9e31459f90f", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1", "warnings": "bded87026754515a9ca4c8e1c72c1275ac6e5ef4144fa8d39c6a49a982588bea"}, "rows": 1}, "response_rates": {"columns": {"dwellings_no_response": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "dwellings_responded": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "dwellings_vacant": "4ca245681f9cb8bb8fe20d3833ae3b92a3de0a5f8f1b8c461f86e3e9f288a37f", "estimation_id": "8f5875c61fc134a739939a21e6a22096888240fc833a0f97c208fd325a4b2d72", "municipality": "c87a0789445c6f7f22b37818843477cc6f3ad3f46d888888ee54ac343f2afd5a", "no_response": "5394ea49f68d6a0bd93ce192e7af21f314a37c61d34a0d1977bc386a8694e860", "out_of_scope": "5394ea49f68d6a0bd93ce192e7af21f314a37c61d34a0d1977bc386a8694e860", "responded": "afb24aa04b464b5f972a9aeac55a67647eae3a510f7cfcba61c0a345957deb9f", "selected": "afb24aa04b464b5f972a9aeac55a67647eae3a510f7cfcba61c0a345957deb9f", "weighted_no_response": "e73b28b9bf10ac16595ee2c992dd6ecee4256be041c2a1a4ab49e1ac7f5bfa16", "weighted_responded": "7cb50c8f35ad0c6c1fbbc80a73fc696c708b4ae0f2227dcac5d1aaf29d9e840b", "year": "43af0a61959301b9b389aa13f03771e2377506eafa543b44dfb9d991d52f9162"}, "rows": 2}, "weight_spreads": {"columns": {"estimation_id": "56bb086afdfc3f737a0e1a124cccf0f8b3538a459a74bf80148092cf9909de67", "line": "07554f8f9b9f49edf6c13b5a535f88a50923704169d15ec18d6772ee0d412565", "maximum": "a72857f6b4c95a4ffa145ff5845a2b311aad1666fcd0be48497673a03713f81a", "median": "f025cd3d920fbbcd9dbad3df71389d3fa7fcdd6da44612c96fef6d12ae2f5c48", "minimum": "ab58558a5b3555041142beb06132d0d8d1b3f80e83a90f1f9001ecc5e2addedd", "municipality": "6d261c1fded8fdbb6f9ff6f2d3c86d2185d9266cdefce5d26b3dd2a216dc6c1e", "respondents": "7870fff92a8884c098ea21d505422d0bafa04a69e30e5be3c77ba4516d8cca04", "weighting_effect": "36121b225c592ddcf01d78cadcfcc2748b8ca3a2ff9ccc798ce4a79f48c3ecdc"}, "rows": 3}}');
INSERT INTO "events" VALUES(21,'withdrawal','2026-12-24 20:50:26.311232','tests',NULL,NULL,NULL,4,NULL,'a trial',NULL,0,'09f1d5fcd3780860f1de619589c8e1cbf8e40bc77091aba6c8537790e1cc3175','7dd64b8420e290671814d0a3d5b30a9ee87f315b49ae6339f65bae9b7513ec90','{"estimation_withdrawals": {"columns": {"estimation_id": "7ceb9efe0103dd8b9cbd401fe99ae80bd0a5d5316f3aff384e96b4df780cd5f5", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "reason": "c90857630f653757a5295ff06ffc695d54307e06dd609860e52210b0ad44a20e", "withdrawn_at": "4b937577341b7042f7a5f02eea6ee633d761a293069433cfaaac20ca282f7108"}, "rows": 1}}');
INSERT INTO "events" VALUES(22,'estimation','2026-12-24 20:50:26.512364','tests',2026,NULL,NULL,5,NULL,NULL,NULL,0,'7dd64b8420e290671814d0a3d5b30a9ee87f315b49ae6339f65bae9b7513ec90','cf97412ba4e09e98647057839f22c46a363860d617b61435f1b8f7ab373614ba','{"estimates": {"columns": {"change": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "change_lower": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "change_standard_error": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "change_upper": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "cv": "12ddfa9c3121cd4e66cbabb16e84f08f7e2de54a7b75b009a046e472d4a08ad2", "degrees_of_freedom": "1d4ba4b6c15913efe33b4291e6d77aaccbdbf26ed6fc387a882b7a6be1d75327", "denominator": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "domain": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "domain_column": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "estimate": "74e33fa9b2527466dbcb9e2f886e2f034f9ddce122facb6648b949a2b1c03a9f", "estimation_id": "16712ce9fa88f344526db29307bde142260508211ad151b89f97c4e1dd73c739", "line": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "lower": "182328c48f6e20cb207ecd17a9e606a7781cae9aeac6cfb3b96b2fbe3e666201", "municipality": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "note": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "quantile": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "respondents": "2b4b295c009657040786193484c8fb4de0595622a5f9d08bfedd03fce7e098f0", "standard_error": "bf2e6c5c7d4af26ff18263384703fa2421d69d15a0cc0ea9d38775e506c5d598", "statistic": "91af6f85010e8e7cf4cdd54940828ae0f882fe7c40a6b74a0d5965f24ba60751", "upper": "552c065d2f5f960792001955f4aef250db99dfa8a55d11dc08e7b3a6993ed449", "variable": "9fdfe6d81fc8b4a3497ffa95bec96caae8c79ad32586410e060f22e3f7ce6a13", "variance": "432d52720359fa0ae509318227eeb4509cbab5431782ac622c05cb6c5cbd1b6b"}, "rows": 1}, "estimation_samples": {"columns": {"estimation_id": "0c79c74b1718ead3120eed593cf66c43f523d1d95d1f76af0096e67bb2eed015", "municipality": "751055c6cac82f424a6399f51da882994767f0d7b4f0771404166d181bccb116", "run_id": "14b8bc5e17277df5fe375cd9c93dd943bd593cc2f6a4670e2581f07f1ae49b35"}, "rows": 3}, "estimations": {"columns": {"calibration_frame_ids": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "confidence": "4b8b6fbbddac639be96bc28c296efa0a3350de7ee8955a2fb6db7c843c930361", "estimated_at": "5d7638e45604f3d9eff4ddfbaa3347f1a83d6c53ba7cdd2aaed7e03edb6f2946", "estimation_id": "16712ce9fa88f344526db29307bde142260508211ad151b89f97c4e1dd73c739", "findings": "57787fe9e3d0ff97ddfac2973a6f2c01350664de7a5acae12e71f5cfc268cb8f", "first_year": "3fa67bb40acea606c2ce98e7a8215b6e75e9fbf1ff9f5d84b561c05068ecf7d7", "groups_seen": "e9586b616536950f82cad86972b68f4f99d3fb3cdf4013c0d1a0a09394ca96b5", "is_whole": "9524aa6b0b64c4cbd405337863880985c135199923fc4e5d1a2ce36203e20bb8", "last_year": "3fa67bb40acea606c2ce98e7a8215b6e75e9fbf1ff9f5d84b561c05068ecf7d7", "map_frame_id": "b468055e3f2c45a9c170c7cab025a95f1bfc9963dcc8e138949bc6d4d1e46e49", "method": "d74b7a0897b2f286ef23131e273a84ee597457fa963e12fcea81a0a3340d6c9a", "nonresponse": "161e03f12dc115cb29618fcca024d976d828732024121a9b735c287b9e3a87dd", "operator": "beeabb19d43e938c7960e129f32d8bdb74937e1abe810dc6a4c5f9ab3fdbf4e4", "options": "18a7a68271b5a8f8cccf4fffd9ca64faea369836b129eeb6ae4fc1a906985d0e", "postponed_years": "077f19e1ef9aa8e8e96c14d2f72fabe8e294901dd939e3de281e36425d3051fc", "publication": "1a1ce3313f428c5e70913fe5ff783fa0470d3f3c71cd75e69758f1a77b992c4f", "reference_year": "3fa67bb40acea606c2ce98e7a8215b6e75e9fbf1ff9f5d84b561c05068ecf7d7", "request_hash": "e0010e84e9e808cfeb0dffa3298d92257dc24e398dfa87fd72d6516049bd103d", "responses": "2733dde162a6209ccd3b8db4044c36b90295f39e5a8352fa9bc21e07492bc45f", "responses_hash": "fc05dbafb08c5bce54ffecedeb4a31288c63903bfae5f460db151014ae7ccc26", "rotation_groups": "b3bc69c97c12111e04362db1cbb2de16ac26a59c7704b2a358b56df68b3b89b3", "row_id": "d0dbdd1b325527c64941cf2198ae4b8fd93d2e3eec338d4b2c6c520147a5d3ab", "run_ids": "c7cd547665a04ea87b7af24036b00855837364262871ea990ac6b90d4b6839a8", "scope_years": "69c252dbf51df054c22d81f338856dafa994b4ea5192932200e08a2c1eba0243", "versions": "5a79e88dec26ec568d49aa5492fe21c6f5eded6c617b88bfcf52eb8d1ed86ee1", "warnings": "640d854b7ab31c3bb271a564008c948d9a66a54df60bff96067fa28265d1f34e"}, "rows": 1}, "response_rates": {"columns": {"dwellings_no_response": "aadd59d68d252bdb9a817f507761763c7658666105e521c7d8471f569c3678c7", "dwellings_responded": "e74dae1d29847a62595acb1a5c5ec1d53e7984f3f5163fcfb62a6dd1ee6ae766", "dwellings_vacant": "7a1ca330a8fd964bf3aa71489ffe00cfe421c32944ff6d2248847b1eb4cc385c", "estimation_id": "0c79c74b1718ead3120eed593cf66c43f523d1d95d1f76af0096e67bb2eed015", "municipality": "751055c6cac82f424a6399f51da882994767f0d7b4f0771404166d181bccb116", "no_response": "7a1ca330a8fd964bf3aa71489ffe00cfe421c32944ff6d2248847b1eb4cc385c", "out_of_scope": "7a1ca330a8fd964bf3aa71489ffe00cfe421c32944ff6d2248847b1eb4cc385c", "responded": "e74dae1d29847a62595acb1a5c5ec1d53e7984f3f5163fcfb62a6dd1ee6ae766", "selected": "e74dae1d29847a62595acb1a5c5ec1d53e7984f3f5163fcfb62a6dd1ee6ae766", "weighted_no_response": "a7e352dab7a7dc43305e6e92f4f2b10fcafc76de33faef1819830b309a4d071e", "weighted_responded": "cbd83e962d88e1d7986ece8ea06acecb16f3540f82b697733ff4ba7071de2ec4", "year": "40eac5cb396e797a9dd940af381de8fd97d1441cc5901ac725c15dcd8ba7a3d2"}, "rows": 3}, "weight_spreads": {"columns": {"estimation_id": "5302cd1e87c581eeea7b494b00cf2e963c4b4b387e007eecf77cb7e77267c8bd", "line": "9d47540fb4b8c4f73bd62ac501917c159305013b8373db171b802c3ac94164ec", "maximum": "30c6d0991f53f63ef5d3cc4ebbe91ed6fe743da35debf95f0421f8cc35a0de3e", "median": "ab20ba6c63d7ab7a52d1d9fd06ffff9cf95078184e4e17c1bed41dee948683aa", "minimum": "1daafb1b833583a8a6cc91870c5d518541b03e2247802ae9bc66c482734b9fae", "municipality": "9418cfe89d69181782791f5fbfc30a7e07539aeaa45161bd4e8f64b143f96226", "respondents": "5e55d3968ba5b842efbdf2e954129097f89b0bb09bc4d333b0dcaf656a09db95", "weighting_effect": "2bc0d9346f727c8d6376149f1ddd1cb3ee9a345fdd9e01dd23eca027d7632c86"}, "rows": 4}}');
CREATE TABLE frame_blocks (
	frame_id INTEGER NOT NULL, 
	first_municipality TEXT NOT NULL, 
	rotation_group SMALLINT NOT NULL, 
	last_municipality TEXT NOT NULL, 
	checksum BIGINT NOT NULL, 
	data BLOB NOT NULL, 
	PRIMARY KEY (frame_id, first_municipality, rotation_group)
);
INSERT INTO "frame_blocks" VALUES(1,'01004',1,'2A004',3874224279,X'504152311504152415364C1504150012000028B52FFD20129100000500000030313030340500000032413030341500151615282C15301510150615061C00000028B52FFD200B5900000200000030010118001801150015E00115D8012C1530150E150615061C00000028B52FFD20701D0300E285151D80B939A6D723440233C0C7F8320C3031DCEE44C7EE61EA206A6E71EF14EDFE734CA11D1D8386A3FFDC8D6F6947DB262C363AF1487670AC01A2419E54904421A76D9B168C640A81C256D378F26D0181260A39C86D530300E9CC23189570A9321504157015704C150E150012000000000000000000000700000000000000020000000000000003000000000000000100000000000000450000000000000022000000000000001500152215222C15301510150615061C000000020000003001030788A46D64A50D2369491500151215122C15301500150615061C0000000200000030010000001500151215122C15301500150615061C0000000200000030010000001504150015004C150015001200001500150E150E2C15301510150615061C000000020000003000001504151015224C1502150012000028B52FFD2008410000040000006E6F72641500151215242C15301510150615061C00000028B52FFD2009490000020000003001013000150015DC0B15702C15301500150615061C00000028B52FFD60EE0175010054020200000030011B0000007B22737472656574223A22727565206465206C27C38974C3A9227D010035262AF5041504199C35001806736368656D61151000150C2502180C6D756E69636970616C69747925004C1C000000150C2502180A616464726573735F696425004C1C0000001504250218096477656C6C696E67730015002502180B67726F75705F676976656E0015002502180C6C6174655F6172726976616C00150C2502180C616464726573735F7479706525004C1C000000150C25021808646973747269637425004C1C000000150C250218046B65707425004C1C0000001630191C198C26001C150C193500061019180C6D756E69636970616C697479150C1630167C16A001265A2608292C15041500150200150015101502003C16F00119061926003000000026001C150C1925060E19180A616464726573735F6964150C1630168A0216820226A801491C1500150E1502003C16E00319061926003000000026001C150419350006101918096477656C6C696E67731500163016D40116D40126B60426AA03292C15041500150200150015101502003C29061926003000000026001C15001925060019180B67726F75705F676976656E150016301638163826FE04491C150015001502003C29061926003000000026001C15001925060019180C6C6174655F6172726976616C150016301638163826B605491C150015001502003C29061926003000000026001C150C193500061019180C616464726573735F747970651500163016501650268A0626EE05292C15041500150200150015101502003C160019061926300000000026001C150C19350006101918086469737472696374150C1630166416880126FC0626BE06292C15041500150200150015101502003C16C00119061926003000000026001C150C192506001918046B657074150C163016840C16980126C607491C150015001502003C16900A1906192600300000001682131630260816D608002820706172717565742D6370702D6172726F772076657273696F6E2032362E302E31198C1C00001C00001C00001C00001C00001C00001C00001C000000E102000050415231');
INSERT INTO "frame_blocks" VALUES(1,'01004',2,'2A004',527774909,X'504152311504152415364C1504150012000028B52FFD20129100000500000030313030340500000032413030341500151615282C15301510150615061C00000028B52FFD200B5900000200000030010118001801150015E00115DA012C1530150E150615061C00000028B52FFD2070250300E2C5151D90391DBF7D4F5D77778387BEB331DBB6945B4A83008585783C2FE17BA798AB782CAC559537A4CA74D6AA4224386BFF0FF4C72B1677AC25CC81B544B30894033DB6ED146030C710CB25AC359AB48D00AC1CE841B79D020300E9CC23189570A9321504156015604C150C15001200000200000000000000310000000000000003000000000000001100000000000000010000000000000014000000000000001500152215222C15301510150615061C000000020000003001030740248D244000A824121500151215122C15301500150615061C0000000200000030010000001500151215122C15301500150615061C0000000200000030010000001504150015004C150015001200001500150E150E2C15301510150615061C000000020000003000001504151015224C1502150012000028B52FFD2008410000040000006E6F72641500151215242C15301510150615061C00000028B52FFD2009490000020000003001013000150015DC0B15702C15301500150615061C00000028B52FFD60EE0175010054020200000030011B0000007B22737472656574223A22727565206465206C27C38974C3A9227D010035262AF5041504199C35001806736368656D61151000150C2502180C6D756E69636970616C69747925004C1C000000150C2502180A616464726573735F696425004C1C0000001504250218096477656C6C696E67730015002502180B67726F75705F676976656E0015002502180C6C6174655F6172726976616C00150C2502180C616464726573735F7479706525004C1C000000150C25021808646973747269637425004C1C000000150C250218046B65707425004C1C0000001630191C198C26001C150C193500061019180C6D756E69636970616C697479150C1630167C16A001265A2608292C15041500150200150015101502003C16F00119061926003000000026001C150C1925060E19180A616464726573735F6964150C1630168A0216840226A801491C1500150E1502003C16E00319061926003000000026001C150419350006101918096477656C6C696E67731500163016C40116C40126A80426AC03292C15041500150200150015101502003C29061926003000000026001C15001925060019180B67726F75705F676976656E150016301638163826F004491C150015001502003C29061926003000000026001C15001925060019180C6C6174655F6172726976616C150016301638163826A805491C150015001502003C29061926003000000026001C150C193500061019180C616464726573735F74797065150016301650165026FC0526E005292C15041500150200150015101502003C160019061926300000000026001C150C19350006101918086469737472696374150C1630166416880126EE0626B006292C15041500150200150015101502003C16C00119061926003000000026001C150C192506001918046B657074150C163016840C16980126B807491C150015001502003C16900A19061926003000000016F2121630260816C808002820706172717565742D6370702D6172726F772076657273696F6E2032362E302E31198C1C00001C00001C00001C00001C00001C00001C00001C000000E102000050415231');
INSERT INTO "frame_blocks" VALUES(2,'01004',1,'2A004',2312445872,X'504152311504152415364C1504150012000028B52FFD20129100000500000030313030340500000032413030341500151615282C152E1510150615061C00000028B52FFD200B590000020000002E010116001801150015E00115E8012C152E150E150615061C00000028B52FFD20705D0300F405020000002E0180010417000F0500000011A193103AE980884E4208A1931000800104171411050000002025855252484590144A292585120030313030342D3030303233343931303238393230313930324131373831323336373839323032330300E9CC11687801E4011504156015604C150C15001200000200000000000000030000000000000001000000000000004500000000000000000000000000000022000000000000001500152215222C152E1510150615061C000000020000002E010307009248439030920A001500151215122C152E1500150615061C000000020000002E010000001500151215122C152E1500150615061C000000020000002E010004001504150015004C150015001200001500150E150E2C152E1510150615061C000000020000002E00001504151015224C1502150012000028B52FFD2008410000040000006E6F726415001518152A2C152E1510150615061C00000028B52FFD200C61000005000000140105FE1F012C00150015860B158A012C152E1500150615061C00000028B52FFD60C301DD0100A402020000002E011B0000007B22737472656574223A22727565206465206C27C38974C3A9227D0F6E756C6C04000A13A868592A81E39642A8EA091504199C35001806736368656D61151000150C2502180C6D756E69636970616C69747925004C1C000000150C2502180A616464726573735F696425004C1C0000001504250218096477656C6C696E67730015002502180B67726F75705F676976656E0015002502180C6C6174655F6172726976616C00150C2502180C616464726573735F7479706525004C1C000000150C25021808646973747269637425004C1C000000150C250218046B65707425004C1C000000162E191C198C26001C150C193500061019180C6D756E69636970616C697479150C162E167C16A001265A2608292C15041500150200150015101502003C16E60119061926002E00000026001C150C1925060E19180A616464726573735F6964150C162E168A0216920226A801491C1500150E1502003C16CC0319061926002E00000026001C150419350006101918096477656C6C696E67731500162E16C40116C40126B60426BA03292C15041500150200150015101502003C29061926002E00000026001C15001925060019180B67726F75705F676976656E1500162E1638163826FE04491C150015001502003C29061926002E00000026001C15001925060019180C6C6174655F6172726976616C1500162E1638163826B605491C150015001502003C29061926002E00000026001C150C193500061019180C616464726573735F747970651500162E16501650268A0626EE05292C15041500150200150015101502003C1600190619262E0000000026001C150C19350006101918086469737472696374150C162E166A168E0126FC0626BE06292C15041500150200150015101502003C16B00119061926022C00000026001C150C192506001918046B657074150C162E16B00B16B40126CC07491C150015001502003C16C20919061926002E00000016A412162E260816F808002820706172717565742D6370702D6172726F772076657273696F6E2032362E302E31198C1C00001C00001C00001C00001C00001C00001C00001C000000E102000050415231');
INSERT INTO "frame_blocks" VALUES(2,'01004',2,'2A004',4170287182,X'504152311504152415364C1504150012000028B52FFD20129100000500000030313030340500000032413030341500151615282C15321510150615061C00000028B52FFD200B590000020000003201011A001801150015E40115EE012C1532150E150615061C00000028B52FFD2072750300B2461923A0378D01FFFF7F22189890AAE2B967AFD8E893BDF7960049C6DF93F11D5189A0B57FA7BACF69AA039F6B9BCFAAD3761BF85C535D34F065A6C2656AFE1FE3C424A2A770684471620C3FA21016B6A4FF190955092044C0F18012AA527E64F0C296B4F6070401001D67330A1504156015604C150C15001200000200000000000000310000000000000003000000000000001100000000000000010000000000000014000000000000001500152815282C15321510150615061C000000020000003201030940248D2440024025910000001500151415142C15321500150615061C000000020000003201000000001500151415142C15321500150615061C000000020000003201001000001504150015004C150015001200001500150E150E2C15321510150615061C000000020000003200001504151015224C1502150012000028B52FFD2008410000040000006E6F726415001518152A2C15321510150615061C00000028B52FFD200C61000005000000180105FE1F013000150015820C1588012C15321500150615061C00000028B52FFD600102D50100A4020200000032011B0000007B22737472656574223A22727565206465206C27C38974C3A9227D0F6E756C6C0400D080A9B5A512386EA584AA9E1504199C35001806736368656D61151000150C2502180C6D756E69636970616C69747925004C1C000000150C2502180A616464726573735F696425004C1C0000001504250218096477656C6C696E67730015002502180B67726F75705F676976656E0015002502180C6C6174655F6172726976616C00150C2502180C616464726573735F7479706525004C1C000000150C25021808646973747269637425004C1C000000150C250218046B65707425004C1C0000001632191C198C26001C150C193500061019180C6D756E69636970616C697479150C1632167C16A001265A2608292C15041500150200150015101502003C16FA0119061926003200000026001C150C1925060E19180A616464726573735F6964150C1632168E0216980226A801491C1500150E1502003C16F40319061926003200000026001C150419350006101918096477656C6C696E67731500163216CA0116CA0126BC0426C003292C15041500150200150015101502003C29061926003200000026001C15001925060019180B67726F75705F676976656E15001632163A163A268A05491C150015001502003C29061926003200000026001C15001925060019180C6C6174655F6172726976616C15001632163A163A26C405491C150015001502003C29061926003200000026001C150C193500061019180C616464726573735F747970651500163216501650269A0626FE05292C15041500150200150015101502003C160019061926320000000026001C150C19350006101918086469737472696374150C1632166A168E01268C0726CE06292C15041500150200150015101502003C16C00119061926023000000026001C150C192506001918046B657074150C163216AC0C16B20126DC07491C150015001502003C16AE0A19061926003200000016AE1316322608168609002820706172717565742D6370702D6172726F772076657273696F6E2032362E302E31198C1C00001C00001C00001C00001C00001C00001C00001C000000E102000050415231');
INSERT INTO "frame_blocks" VALUES(3,'01004',1,'2A004',1135660374,X'504152311504152415364C1504150012000028B52FFD20129100000500000030313030340500000032413030341500151615282C152C1510150615061C00000028B52FFD200B590000020000002C010114001801150015DE0115DA012C152C150E150615061C00000028B52FFD206F2503006405020000002C018001041600110500000051A584145209C884544A29219500800104161401A5A490424982A4504A29299430313030342D30303039313032383932303139303738324131373831323336373839323032330400E4CC23C81F54D362C0091504157015704C150E150012000003000000000000000100000000000000450000000000000002000000000000000500000000000000000000000000000022000000000000001500152215222C152C1510150615061C000000020000002C01030700120DCC802289B7011500151215122C152C1500150615061C000000020000002C010000001500151215122C152C1500150615061C000000020000002C018003001504150015004C150015001200001500150E150E2C152C1510150615061C000000020000002C00001504151015224C1502150012000028B52FFD2008410000040000006E6F72641500151615282C152C1510150615061C00000028B52FFD200B59000004000000077FFC3F012600150015980A159C012C152C1500150615061C00000028B52FFD608C01250200C402020000002C011B0000007B22737472656574223A22727565206465206C27C38974C3A9227D0F6E756C6C1B1B07000AAEA1008E43562C2AC071D92C091CB73741A9271504199C35001806736368656D61151000150C2502180C6D756E69636970616C69747925004C1C000000150C2502180A616464726573735F696425004C1C0000001504250218096477656C6C696E67730015002502180B67726F75705F676976656E0015002502180C6C6174655F6172726976616C00150C2502180C616464726573735F7479706525004C1C000000150C25021808646973747269637425004C1C000000150C250218046B65707425004C1C000000162C191C198C26001C150C193500061019180C6D756E69636970616C697479150C162C167C16A001265A2608292C15041500150200150015101502003C16DC0119061926002C00000026001C150C1925060E19180A616464726573735F6964150C162C16880216840226A801491C1500150E1502003C16B80319061926002C00000026001C150419350006101918096477656C6C696E67731500162C16D40116D40126B80426AC03292C15041500150200150015101502003C29061926002C00000026001C15001925060019180B67726F75705F676976656E1500162C16381638268005491C150015001502003C29061926002C00000026001C15001925060019180C6C6174655F6172726976616C1500162C1638163826B805491C150015001502003C29061926002C00000026001C150C193500061019180C616464726573735F747970651500162C16501650268C0626F005292C15041500150200150015101502003C1600190619262C0000000026001C150C19350006101918086469737472696374150C162C1668168C0126FE0626C006292C15041500150200150015101502003C16980119061926062600000026001C150C192506001918046B657074150C162C16C20A16C60126CC07491C150015001502003C16DC0819061926002C00000016C211162C2608168A09002820706172717565742D6370702D6172726F772076657273696F6E2032362E302E31198C1C00001C00001C00001C00001C00001C00001C00001C000000E102000050415231');
INSERT INTO "frame_blocks" VALUES(3,'01004',2,'2A004',3514478606,X'504152311504152415364C1504150012000028B52FFD20129100000500000030313030340500000032413030341500151615282C15341510150615061C00000028B52FFD200B590000020000003401011C001801150015E60115E4012C1534150E150615061C00000028B52FFD20734D03003206171E90391D6F8587E3DD5D5BD7BF85FD64C9DE724B69A0AA907714E1D8DA760AA96CF3C934B64B8FD0C69259AA4B63BB320F4BFB6FD83F8F384523C2A6F020E29C07098344A567DB01B76044987890D2380752D43640E044A597D6F6110300F44C07D84A6855191504156015604C150C15001200000200000000000000310000000000000003000000000000001100000000000000010000000000000014000000000000001500152815282C15341510150615061C000000020000003401030988A491040810002A890400001500151415142C15341500150615061C000000020000003401000000001500151415142C15341500150615061C000000020000003401003800001504150015004C150015001200001500150E150E2C15341510150615061C000000020000003400001504151015224C1502150012000028B52FFD2008410000040000006E6F726415001518152A2C15341510150615061C00000028B52FFD200C61000005000000160105F87F012E00150015900C159C012C15341500150615061C00000028B52FFD600802250200C4020200000034011B0000007B22737472656574223A22727565206465206C27C38974C3A9227D0F6E756C6C1B1B0700586B06388E2872A9018ECB6649E0B89D11AA7A021504199C35001806736368656D61151000150C2502180C6D756E69636970616C69747925004C1C000000150C2502180A616464726573735F696425004C1C0000001504250218096477656C6C696E67730015002502180B67726F75705F676976656E0015002502180C6C6174655F6172726976616C00150C2502180C616464726573735F7479706525004C1C000000150C25021808646973747269637425004C1C000000150C250218046B65707425004C1C0000001634191C198C26001C150C193500061019180C6D756E69636970616C697479150C1634167C16A001265A2608292C15041500150200150015101502003C16840219061926003400000026001C150C1925060E19180A616464726573735F6964150C1634169002168E0226A801491C1500150E1502003C16880419061926003400000026001C150419350006101918096477656C6C696E67731500163416CA0116CA0126B20426B603292C15041500150200150015101502003C29061926003400000026001C15001925060019180B67726F75705F676976656E15001634163A163A268005491C150015001502003C29061926003400000026001C15001925060019180C6C6174655F6172726976616C15001634163A163A26BA05491C150015001502003C29061926003400000026001C150C193500061019180C616464726573735F74797065150016341650165026900626F405292C15041500150200150015101502003C160019061926340000000026001C150C19350006101918086469737472696374150C1634166A168E0126820726C406292C15041500150200150015101502003C16B80119061926062E00000026001C150C192506001918046B657074150C163416BA0C16C60126D207491C150015001502003C16B40A19061926003400000016BE1316342608169009002820706172717565742D6370702D6172726F772076657273696F6E2032362E302E31198C1C00001C00001C00001C00001C00001C00001C00001C000000E102000050415231');
INSERT INTO "frame_blocks" VALUES(4,'2A004',1,'2A004',4049671211,X'504152311504151215244C1502150012000028B52FFD20094900000500000032413030341500151215242C15061510150615061C00000028B52FFD20094900000200000006010106001500157E157A2C1506150E150615061C00000028B52FFD203FA50100B40202000000060180010403000203000000070080010403140F03000000380030313030342D30303039313032020060271B08031504151015104C1502150012000003000000000000001500151215122C15061510150615061C0000000200000006010106001500150E150E2C15061500150615061C000000020000000601001500150E150E2C15061500150615061C000000020000000601001504150015004C150015001200001500150E150E2C15061510150615061C000000020000000600001504151015224C1502150012000028B52FFD2008410000040000006E6F72641500151215242C15061510150615061C00000028B52FFD2009490000020000000601010600150015C601156C2C15061500150615061C00000028B52FFD20636D010054020200000006011B0000007B22737472656574223A22727565206465206C27C38974C3A9227D01009D90D4131504199C35001806736368656D61151000150C2502180C6D756E69636970616C69747925004C1C000000150C2502180A616464726573735F696425004C1C0000001504250218096477656C6C696E67730015002502180B67726F75705F676976656E0015002502180C6C6174655F6172726976616C00150C2502180C616464726573735F7479706525004C1C000000150C25021808646973747269637425004C1C000000150C250218046B65707425004C1C0000001606191C198C26001C150C193500061019180C6D756E69636970616C697479150C16061666168A0126482608292C15041500150200150015101502003C161E19061926000600000026001C150C1925060E19180A616464726573735F6964150C160616A40116A001269201491C1500150E1502003C163C19061926000600000026001C150419350006101918096477656C6C696E6773150016061664166426DE0226B202292C15041500150200150015101502003C29061926000600000026001C15001925060019180B67726F75705F676976656E1500160616341634269603491C150015001502003C29061926000600000026001C15001925060019180C6C6174655F6172726976616C150016061634163426CA03491C150015001502003C29061926000600000026001C150C193500061019180C616464726573735F747970651500160616501650269A0426FE03292C15041500150200150015101502003C160019061926060000000026001C150C19350006101918086469737472696374150C16061664168801268C0526CE04292C15041500150200150015101502003C161819061926000600000026001C150C192506001918046B657074150C160616EE0116940126D605491C150015001502003C16A20119061926000600000016F8061606260816E206002820706172717565742D6370702D6172726F772076657273696F6E2032362E302E31198C1C00001C00001C00001C00001C00001C00001C00001C000000DC02000050415231');
INSERT INTO "frame_blocks" VALUES(4,'2A004',2,'2A004',1247080746,X'504152311504151215244C1502150012000028B52FFD20094900000500000032413030341500151215242C150E1510150615061C00000028B52FFD2009490000020000000E01010E001500159601158A012C150E150E150615061C00000028B52FFD204BE501003403020000000E01800104070001040000001A20110080010407141104000000908A990030313030342D30303036373831313334350200805338C0041504155015504C150A1500120000020000000000000031000000000000000300000000000000110000000000000001000000000000001500151615162C150E1510150615061C000000020000000E01030388A4111500150E150E2C150E1500150615061C000000020000000E01001500150E150E2C150E1500150615061C000000020000000E01001504150015004C150015001200001500150E150E2C150E1510150615061C000000020000000E00001504151015224C1502150012000028B52FFD2008410000040000006E6F72641500151215242C150E1510150615061C00000028B52FFD2009490000020000000E01010E00150015BE03156E2C150E1500150615061C00000028B52FFD20DF7501005402020000000E011B0000007B22737472656574223A22727565206465206C27C38974C3A9227D0100BD094A3D011504199C35001806736368656D61151000150C2502180C6D756E69636970616C69747925004C1C000000150C2502180A616464726573735F696425004C1C0000001504250218096477656C6C696E67730015002502180B67726F75705F676976656E0015002502180C6C6174655F6172726976616C00150C2502180C616464726573735F7479706525004C1C000000150C25021808646973747269637425004C1C000000150C250218046B65707425004C1C000000160E191C198C26001C150C193500061019180C6D756E69636970616C697479150C160E1666168A0126482608292C15041500150200150015101502003C164619061926000E00000026001C150C1925060E19180A616464726573735F6964150C160E16C00116B401269201491C1500150E1502003C168C0119061926000E00000026001C150419350006101918096477656C6C696E67731500160E16A80116A80126B20326C602292C15041500150200150015101502003C29061926000E00000026001C15001925060019180B67726F75705F676976656E1500160E1634163426EE03491C150015001502003C29061926000E00000026001C15001925060019180C6C6174655F6172726976616C1500160E1634163426A204491C150015001502003C29061926000E00000026001C150C193500061019180C616464726573735F747970651500160E1650165026F20426D604292C15041500150200150015101502003C1600190619260E0000000026001C150C19350006101918086469737472696374150C160E166416880126E40526A605292C15041500150200150015101502003C163819061926000E00000026001C150C192506001918046B657074150C160E16E60316960126AE06491C150015001502003C16FA0219061926000E00000016D009160E260816BC07002820706172717565742D6370702D6172726F772076657273696F6E2032362E302E31198C1C00001C00001C00001C00001C00001C00001C00001C000000DF02000050415231');
INSERT INTO "frame_blocks" VALUES(5,'01004',1,'V',1580283369,X'504152311504152E15404C1506150012000028B52FFD2017B9000005000000303130303405000000324130303401000000561500151A152C2C15321510150615061C00000028B52FFD200D69000002000000320102140018010602150015EE0115EC012C1532150E150615061C00000028B52FFD20776D03006206182190391DFFBFCB030C62FF7777C5073C3E44BBBE37EC9324C28AE09CE475AE6A32054FFB6E1CCE7DD798C179369687376697BE6B773ADB4DC14E3F83C85A90427A3C088834E1C2287C6DDBC4931016D4882601C6124D8BB6004119850FDF56090300E4CC11B49A20283D1504157015704C150E150012000003000000000000000100000000000000450000000000000002000000000000000500000000000000000000000000000022000000000000001500152815282C15321510150615061C000000020000003201030900120DCC802289B7650100001500151415142C15321500150615061C000000020000003201000000001500151415142C15321500150615061C000000020000003201800300001504150015004C150015001200001500150E150E2C15321510150615061C000000020000003200001504151015224C1502150012000028B52FFD2008410000040000006E6F726415001518152A2C15321510150615061C00000028B52FFD200C61000005000000097FFC3F000126001500158A0B15A8012C15321500150615061C00000028B52FFD60C501550200D4020200000032011B0000007B22737472656574223A22727565206465206C27C38974C3A9227D0F6E756C6C1B1B0F0900C02E13E03805D75001C7212B1615E0B86C96048EDB9BA0D4131500151415142C15321500150615061C0000000200000032010000C001150419AC35001806736368656D61151200150C2502180C6D756E69636970616C69747925004C1C000000150C2502180A616464726573735F696425004C1C0000001504250218096477656C6C696E67730015002502180B67726F75705F676976656E0015002502180C6C6174655F6172726976616C00150C2502180C616464726573735F7479706525004C1C000000150C25021808646973747269637425004C1C000000150C250218046B65707425004C1C000000150025021807636F756E746564001632191C199C26001C150C193500061019180C6D756E69636970616C697479150C1632168A0116AE0126642608292C15041500150200150015101502003C16E20119061926003200000026001C150C1925060E19180A616464726573735F6964150C163216980216960226B601491C1500150E1502003C16DC0319061926003200000026001C150419350006101918096477656C6C696E67731500163216DA0116DA0126D80426CC03292C15041500150200150015101502003C29061926003200000026001C15001925060019180B67726F75705F676976656E15001632163A163A26A605491C150015001502003C29061926003200000026001C15001925060019180C6C6174655F6172726976616C15001632163A163A26E005491C150015001502003C29061926003200000026001C150C193500061019180C616464726573735F74797065150016321650165026B606269A06292C15041500150200150015101502003C160019061926320000000026001C150C19350006101918086469737472696374150C1632166A168E0126A80726EA06292C15041500150200150015101502003C169801190619260C2600000026001C150C192506001918046B657074150C163216B40B16D20126F807491C150015001502003C16B60919061926003200000026001C150019250600191807636F756E74656415001632163A163A26CA09491C150015001502003C2906192600320000001698131632260816FC09002820706172717565742D6370702D6172726F772076657273696F6E2032362E302E31199C1C00001C00001C00001C00001C00001C00001C00001C00001C0000002403000050415231');
INSERT INTO "frame_blocks" VALUES(5,'01004',2,'V',438241881,X'504152311504152415364C1504150012000028B52FFD20129100000500000030313030340500000032413030341500151615282C15341510150615061C00000028B52FFD200B590000020000003401011C001801150015E60115E4012C1534150E150615061C00000028B52FFD20734D03003206171E90391D6F8587E3DD5D5BD7BF85FD64C9DE724B69A0AA907714E1D8DA760AA96CF3C934B64B8FD0C69259AA4B63BB320F4BFB6FD83F8F384523C2A6F020E29C07098344A567DB01B76044987890D2380752D43640E044A597D6F6110300F44C07D84A6855191504156015604C150C15001200000200000000000000310000000000000003000000000000001100000000000000010000000000000014000000000000001500152815282C15341510150615061C000000020000003401030988A491040810002A890400001500151415142C15341500150615061C000000020000003401000000001500151415142C15341500150615061C000000020000003401003800001504150015004C150015001200001500150E150E2C15341510150615061C000000020000003400001504151015224C1502150012000028B52FFD2008410000040000006E6F726415001518152A2C15341510150615061C00000028B52FFD200C61000005000000160105F87F012E00150015900C159C012C15341500150615061C00000028B52FFD600802250200C4020200000034011B0000007B22737472656574223A22727565206465206C27C38974C3A9227D0F6E756C6C1B1B0700586B06388E2872A9018ECB6649E0B89D11AA7A021504199C35001806736368656D61151000150C2502180C6D756E69636970616C69747925004C1C000000150C2502180A616464726573735F696425004C1C0000001504250218096477656C6C696E67730015002502180B67726F75705F676976656E0015002502180C6C6174655F6172726976616C00150C2502180C616464726573735F7479706525004C1C000000150C25021808646973747269637425004C1C000000150C250218046B65707425004C1C0000001634191C198C26001C150C193500061019180C6D756E69636970616C697479150C1634167C16A001265A2608292C15041500150200150015101502003C16840219061926003400000026001C150C1925060E19180A616464726573735F6964150C1634169002168E0226A801491C1500150E1502003C16880419061926003400000026001C150419350006101918096477656C6C696E67731500163416CA0116CA0126B20426B603292C15041500150200150015101502003C29061926003400000026001C15001925060019180B67726F75705F676976656E15001634163A163A268005491C150015001502003C29061926003400000026001C15001925060019180C6C6174655F6172726976616C15001634163A163A26BA05491C150015001502003C29061926003400000026001C150C193500061019180C616464726573735F74797065150016341650165026900626F405292C15041500150200150015101502003C160019061926340000000026001C150C19350006101918086469737472696374150C1634166A168E0126820726C406292C15041500150200150015101502003C16B80119061926062E00000026001C150C192506001918046B657074150C163416BA0C16C60126D207491C150015001502003C16B40A19061926003400000016BE1316342608169009002820706172717565742D6370702D6172726F772076657273696F6E2032362E302E31198C1C00001C00001C00001C00001C00001C00001C00001C000000E102000050415231');
CREATE TABLE frame_groups (
	frame_id INTEGER NOT NULL, 
	municipality TEXT NOT NULL, 
	rotation_group SMALLINT NOT NULL, 
	addresses INTEGER NOT NULL, 
	dwellings BIGINT NOT NULL, counted_addresses INTEGER DEFAULT '0' NOT NULL, counted_dwellings BIGINT DEFAULT '0' NOT NULL, 
	PRIMARY KEY (frame_id, municipality, rotation_group), 
	FOREIGN KEY(frame_id) REFERENCES frames (frame_id)
)
 WITHOUT ROWID

;
INSERT INTO "frame_groups" VALUES(1,'01004',1,11,95,0,0);
INSERT INTO "frame_groups" VALUES(1,'01004',2,12,86,0,0);
INSERT INTO "frame_groups" VALUES(1,'2A004',1,11,54,0,0);
INSERT INTO "frame_groups" VALUES(1,'2A004',2,12,42,0,0);
INSERT INTO "frame_groups" VALUES(2,'01004',1,11,91,0,0);
INSERT INTO "frame_groups" VALUES(2,'01004',2,13,87,0,0);
INSERT INTO "frame_groups" VALUES(2,'2A004',1,11,54,0,0);
INSERT INTO "frame_groups" VALUES(2,'2A004',2,12,42,0,0);
INSERT INTO "frame_groups" VALUES(3,'01004',1,10,91,0,0);
INSERT INTO "frame_groups" VALUES(3,'01004',2,14,89,0,0);
INSERT INTO "frame_groups" VALUES(3,'2A004',1,11,54,0,0);
INSERT INTO "frame_groups" VALUES(3,'2A004',2,12,42,0,0);
INSERT INTO "frame_groups" VALUES(4,'2A004',1,3,9,0,0);
INSERT INTO "frame_groups" VALUES(4,'2A004',2,7,78,0,0);
INSERT INTO "frame_groups" VALUES(5,'01004',1,10,91,0,0);
INSERT INTO "frame_groups" VALUES(5,'01004',2,14,89,0,0);
INSERT INTO "frame_groups" VALUES(5,'2A004',1,11,54,0,0);
INSERT INTO "frame_groups" VALUES(5,'2A004',2,12,42,0,0);
INSERT INTO "frame_groups" VALUES(5,'V',1,3,4,3,4);
INSERT INTO "frame_groups" VALUES(5,'V',2,0,0,0,0);
CREATE TABLE frame_moves (
	source TEXT NOT NULL, 
	destination TEXT NOT NULL, 
	frame_id INTEGER NOT NULL, 
	addresses INTEGER NOT NULL, 
	PRIMARY KEY (source, destination, frame_id), 
	FOREIGN KEY(frame_id) REFERENCES frames (frame_id)
)
 WITHOUT ROWID

;
INSERT INTO "frame_moves" VALUES('01004','2A004',4,10);
CREATE TABLE frame_municipalities (
	frame_id INTEGER NOT NULL, 
	municipality TEXT NOT NULL, 
	addresses INTEGER NOT NULL, 
	out_of_scope INTEGER NOT NULL, 
	dwellings BIGINT NOT NULL, 
	size_counts JSON NOT NULL, 
	content_hash TEXT NOT NULL, 
	assignment_hash TEXT NOT NULL, dealt_by_district BOOLEAN DEFAULT 0 NOT NULL, region TEXT, regime_change TEXT, 
	PRIMARY KEY (frame_id, municipality), 
	FOREIGN KEY(frame_id) REFERENCES frames (frame_id)
);
INSERT INTO "frame_municipalities" VALUES(1,'01004',23,1,181,'[[0, 1], [1, 5], [2, 8], [3, 6], [7, 1], [17, 1], [49, 1], [69, 1]]','3881b5a632c003319223686c4888c9eae3f4ee4bbd543d0069210bee6af63d4c','b242ae0be822cf79c1462bb3bdc78f1e47ab2ff5fd6002bedefade326383dace',0,NULL,NULL);
INSERT INTO "frame_municipalities" VALUES(1,'2A004',23,1,96,'[[0, 1], [1, 6], [2, 9], [3, 6], [20, 1], [34, 1]]','f34de6a8b363d562f311214257cb1379aab0940d0ad3582b578556b2bad7738b','1add129f7f396b5669f243f956e7ae7b7e47f4e6c5f7cad70edaeddd3d672cfa',0,NULL,NULL);
INSERT INTO "frame_municipalities" VALUES(2,'01004',24,0,178,'[[1, 6], [2, 8], [3, 7], [17, 1], [49, 1], [69, 1]]','88b0571bced75ab1b855b3a6ae564262475b36d0d967cd7476abead5e78cab96','931504cb811b68b7a35bb82a9a0cbf6f15c988bf7ef16929857c8272417b8388',0,NULL,NULL);
INSERT INTO "frame_municipalities" VALUES(2,'2A004',23,1,96,'[[0, 1], [1, 6], [2, 9], [3, 6], [20, 1], [34, 1]]','f34de6a8b363d562f311214257cb1379aab0940d0ad3582b578556b2bad7738b','1add129f7f396b5669f243f956e7ae7b7e47f4e6c5f7cad70edaeddd3d672cfa',0,NULL,NULL);
INSERT INTO "frame_municipalities" VALUES(3,'01004',24,0,180,'[[1, 7], [2, 6], [3, 7], [5, 1], [17, 1], [49, 1], [69, 1]]','849fbb49ecd3114f53a19af3e65d626daa0a4bbec8b0df975fb2de1627d24f85','98550e0be9cb486ec6108dc55d70f80b33651edf3b329accda16d00ad0fb5e30',0,NULL,NULL);
INSERT INTO "frame_municipalities" VALUES(3,'2A004',23,1,96,'[[0, 1], [1, 6], [2, 9], [3, 6], [20, 1], [34, 1]]','f34de6a8b363d562f311214257cb1379aab0940d0ad3582b578556b2bad7738b','1add129f7f396b5669f243f956e7ae7b7e47f4e6c5f7cad70edaeddd3d672cfa',0,NULL,NULL);
INSERT INTO "frame_municipalities" VALUES(4,'2A004',10,0,87,'[[1, 1], [2, 1], [3, 6], [17, 1], [49, 1]]','fd4be5f347fe2bf95f1f22a94161b023f5787b41e235e5302e7872bdb439664a','6413e87ac13c0a9afdd20b2295dde04cf3531db06e4ace1477f3196251a178ba',0,NULL,NULL);
INSERT INTO "frame_municipalities" VALUES(5,'01004',24,0,180,'[[1, 7], [2, 6], [3, 7], [5, 1], [17, 1], [49, 1], [69, 1]]','849fbb49ecd3114f53a19af3e65d626daa0a4bbec8b0df975fb2de1627d24f85','98550e0be9cb486ec6108dc55d70f80b33651edf3b329accda16d00ad0fb5e30',0,NULL,NULL);
INSERT INTO "frame_municipalities" VALUES(5,'2A004',23,1,96,'[[0, 1], [1, 6], [2, 9], [3, 6], [20, 1], [34, 1]]','f34de6a8b363d562f311214257cb1379aab0940d0ad3582b578556b2bad7738b','1add129f7f396b5669f243f956e7ae7b7e47f4e6c5f7cad70edaeddd3d672cfa',0,NULL,NULL);
INSERT INTO "frame_municipalities" VALUES(5,'V',3,0,4,'[]','217c069b3b2d8ed0c4876e2877aee66b2bbe51e975b5309aed03f288d10726e5','61ebed7f1704aa4b311d805a491f389fe5ce7b4a9499d894b1d67e8c742a75ea',0,NULL,NULL);
CREATE TABLE frame_withdrawals (
	frame_id INTEGER NOT NULL, 
	reason TEXT NOT NULL, 
	operator TEXT NOT NULL, 
	withdrawn_at DATETIME NOT NULL, 
	flow_run_id TEXT, 
	PRIMARY KEY (frame_id), 
	FOREIGN KEY(frame_id) REFERENCES frames (frame_id)
);
INSERT INTO "frame_withdrawals" VALUES(4,'cut short','tests','2026-12-24 20:50:25.214516',NULL);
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
	flow_run_id TEXT, dwellings_set_aside BIGINT, rows_filtered BIGINT DEFAULT '0' NOT NULL, rows_merged BIGINT DEFAULT '0' NOT NULL, set_aside_by_municipality JSON DEFAULT '{}' NOT NULL, concerns JSON DEFAULT '[]' NOT NULL, 
	PRIMARY KEY (frame_id)
);
INSERT INTO "frames" VALUES(1,'11923ca7c79c18b745ea319f4edd12447208f29c672f86d893d66b71721cf928','0e1611e22cc9cfa1dfa1fb3d2a184e40c3230e90726b0ed4c6a5b3d201fa8933','DataFrame','{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "all_sheets": false, "parts": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null, "headers": null, "widths": null, "quotes": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "rows": {"per": "address", "where": {}}, "constants": {"municipality": null, "dwellings": null, "address_type": null, "rotation_group": null, "district": null}, "placeholders": {"address_id": {}, "municipality": {}, "dwellings": {}, "address_type": {}, "rotation_group": {}, "district": {}, "size": {}}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1, "take_oversized": false}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": [], "balance_districts": false}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": null, "municipalities": {}}, "checks": {"max_dwelling_change": 0.2, "strict": false}, "approval": {"required": false}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}',1,48,46,2,0,277,2,NULL,'[]','{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}','tests','2026-12-24 20:50:21.250417',NULL,0,0,0,'{}','[]');
INSERT INTO "frames" VALUES(2,'f29b42afdd0ed4ecd9d87a6d3aa6a7ac225f4a968653bf9ace997aaf844b8300','4f66bdb38ba47af3e39b564e84185bf2919654fd35f0ea1d2fb74efef1b0bd22','DataFrame','{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "all_sheets": false, "parts": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null, "headers": null, "widths": null, "quotes": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "rows": {"per": "address", "where": {}}, "constants": {"municipality": null, "dwellings": null, "address_type": null, "rotation_group": null, "district": null}, "placeholders": {"address_id": {}, "municipality": {}, "dwellings": {}, "address_type": {}, "rotation_group": {}, "district": {}, "size": {}}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1, "take_oversized": false}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": [], "balance_districts": false}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": null, "municipalities": {}}, "checks": {"max_dwelling_change": 0.2, "strict": false}, "approval": {"required": false}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}',3,49,47,1,1,274,2,'{"added": 2, "returned": 0, "removed": 2, "moved": 0, "resized": 0, "regrouped": 0, "new_municipalities": [], "absent_municipalities": [], "drift": []}','[]','{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}','tests','2026-12-24 20:50:21.908909',NULL,0,0,0,'{}','[{"kind": "set_aside", "message": "The rows set aside are left out of every survey. How many dwellings they hold cannot be read.", "municipalities": []}]');
INSERT INTO "frames" VALUES(3,'3ac91ab714f2220de391dfe12a0d426a97df701f01d28c0d2e2ccb2c55580365','719747c74173241f573b1c99e34bfda1026cf1316c0c7336efc550fd0165684d','DataFrame','{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "all_sheets": false, "parts": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null, "headers": null, "widths": null, "quotes": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "rows": {"per": "address", "where": {}}, "constants": {"municipality": null, "dwellings": null, "address_type": null, "rotation_group": null, "district": null}, "placeholders": {"address_id": {}, "municipality": {}, "dwellings": {}, "address_type": {}, "rotation_group": {}, "district": {}, "size": {}}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1, "take_oversized": false}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": [], "balance_districts": false}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": "dwellings", "municipalities": {}}, "checks": {"max_dwelling_change": 0.2, "strict": false}, "approval": {"required": false}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}',6,48,47,1,0,276,2,'{"added": 4, "returned": 0, "removed": 4, "moved": 0, "resized": 0, "regrouped": 0, "new_municipalities": [], "absent_municipalities": [], "drift": []}','[]','{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}','tests','2026-12-24 20:50:24.559868',NULL,0,0,0,'{}','[]');
INSERT INTO "frames" VALUES(4,'418b5381bf2bb398648e95d7e81cfc31507be7fbe1dbd765fcf5525c9c0a3b7b','3bd5c231e35d7869f00386488515e844825d3a0ec261c38cc86a95f0324ee5da','DataFrame','{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "all_sheets": false, "parts": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null, "headers": null, "widths": null, "quotes": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "rows": {"per": "address", "where": {}}, "constants": {"municipality": null, "dwellings": null, "address_type": null, "rotation_group": null, "district": null}, "placeholders": {"address_id": {}, "municipality": {}, "dwellings": {}, "address_type": {}, "rotation_group": {}, "district": {}, "size": {}}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1, "take_oversized": false}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": [], "balance_districts": false}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": "dwellings", "municipalities": {}}, "checks": {"max_dwelling_change": 0.2, "strict": false}, "approval": {"required": false}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}',8,10,10,0,0,87,1,'{"added": 0, "returned": 0, "removed": 24, "moved": 10, "resized": 0, "regrouped": 0, "new_municipalities": [], "absent_municipalities": ["01004"], "drift": []}','[]','{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}','tests','2026-12-24 20:50:25.181667',NULL,0,0,0,'{}','[{"kind": "shrunk", "message": "Frame 4 has shrunk by 9.4% since its last import, from 96 to 87 dwellings. If the extract was cut short or filtered, run `tirage withdraw --frame 4 --reason TEXT`, and import the whole register. If the earlier one was wrong, withdraw that.", "municipalities": []}]');
INSERT INTO "frames" VALUES(5,'07d248b922b4c0ad5d92c0198ec4a40bc63f4ed13baa9fb12e3b70bb4b13f4b6','5a2247c15751299f3fdd758ab8cf49f0e7303a3686eaa5802e836e529ee7ba15','DataFrame','{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "all_sheets": false, "parts": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null, "headers": null, "widths": null, "quotes": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "rows": {"per": "address", "where": {}}, "constants": {"municipality": null, "dwellings": null, "address_type": null, "rotation_group": null, "district": null}, "placeholders": {"address_id": {}, "municipality": {}, "dwellings": {}, "address_type": {}, "rotation_group": {}, "district": {}, "size": {}}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1, "take_oversized": false}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": [], "balance_districts": false}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": null, "municipalities": {}}, "small_municipalities": {"below_dwellings": 10, "balance_by": null, "counted": [], "sampled": []}, "checks": {"max_dwelling_change": 0.2, "strict": false}, "approval": {"required": false}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}',9,51,50,1,0,280,3,'{"added": 3, "returned": 0, "removed": 0, "moved": 0, "resized": 0, "regrouped": 0, "new_municipalities": ["V"], "absent_municipalities": [], "drift": []}','["Counted in full, each in one year of the cycle: 1 of 3 municipalities, with 4 dwellings."]','{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}','tests','2026-12-24 20:50:25.334637',NULL,0,0,0,'{}','[]');
CREATE TABLE populations (
	estimation_id INTEGER NOT NULL, 
	municipality TEXT NOT NULL, 
	region TEXT, 
	population DOUBLE, 
	standard_error DOUBLE, 
	lower DOUBLE, 
	upper DOUBLE, 
	in_dwellings DOUBLE, 
	added BIGINT NOT NULL, 
	dwellings DOUBLE NOT NULL, 
	method TEXT, 
	first_year INTEGER, 
	last_year INTEGER, 
	PRIMARY KEY (estimation_id, municipality), 
	FOREIGN KEY(estimation_id) REFERENCES estimations (estimation_id)
)
 WITHOUT ROWID

;
INSERT INTO "populations" VALUES(3,'01004',NULL,3.8400000000001682566e+02,7.12494210502810609852e+00,3.70035353179913442992e+02,3.97964646820120208307e+02,3.8400000000001682566e+02,0,180.0,'cycle',2026,2027);
INSERT INTO "populations" VALUES(3,'2A004',NULL,2.3034752049980630772e+02,1.10954278910794510435e+01,2.04835006483183065025e+02,2.55860034516429550414e+02,2.3034752049980630772e+02,0,96.0,'cycle',2026,2027);
INSERT INTO "populations" VALUES(3,'V',NULL,23.0,1.66013553663548818484e+00,1.97461902004429106227e+01,2.6253809799557089378e+01,11.0,12,4.0,'extrapolated',2026,2026);
CREATE TABLE response_rates (
	estimation_id INTEGER NOT NULL, 
	municipality TEXT NOT NULL, 
	year INTEGER NOT NULL, 
	selected INTEGER NOT NULL, 
	responded INTEGER NOT NULL, 
	no_response INTEGER NOT NULL, 
	out_of_scope INTEGER NOT NULL, 
	weighted_responded DOUBLE NOT NULL, 
	weighted_no_response DOUBLE NOT NULL, dwellings_responded INTEGER, dwellings_no_response INTEGER, dwellings_vacant INTEGER, 
	PRIMARY KEY (estimation_id, municipality, year), 
	FOREIGN KEY(estimation_id) REFERENCES estimations (estimation_id)
)
 WITHOUT ROWID

;
INSERT INTO "response_rates" VALUES(1,'01004',2024,5,5,0,0,11.0,0.0,NULL,NULL,NULL);
INSERT INTO "response_rates" VALUES(1,'01004',2025,6,6,0,0,1.1888888888888889284e+01,0.0,NULL,NULL,NULL);
INSERT INTO "response_rates" VALUES(1,'2A004',2024,4,4,0,0,11.0,0.0,NULL,NULL,NULL);
INSERT INTO "response_rates" VALUES(1,'2A004',2025,5,5,0,0,1.29166666666666678513e+01,0.0,NULL,NULL,NULL);
INSERT INTO "response_rates" VALUES(2,'01004',2025,7,7,0,0,1.05555555555555553577e+01,0.0,NULL,NULL,NULL);
INSERT INTO "response_rates" VALUES(2,'2A004',2025,5,5,0,0,1.29166666666666678513e+01,0.0,NULL,NULL,NULL);
INSERT INTO "response_rates" VALUES(3,'01004',2026,5,5,0,0,9.99999999999999822364e+00,0.0,NULL,NULL,NULL);
INSERT INTO "response_rates" VALUES(3,'01004',2027,6,6,0,0,1.40000000000000017767e+01,0.0,NULL,NULL,NULL);
INSERT INTO "response_rates" VALUES(3,'2A004',2026,4,4,0,0,11.0,0.0,NULL,NULL,NULL);
INSERT INTO "response_rates" VALUES(3,'2A004',2027,5,5,0,0,12.0,0.0,NULL,NULL,NULL);
INSERT INTO "response_rates" VALUES(3,'V',2026,3,3,0,0,3.0,0.0,NULL,NULL,NULL);
INSERT INTO "response_rates" VALUES(4,'01004',2027,6,6,0,0,1.40000000000000017767e+01,0.0,NULL,NULL,NULL);
INSERT INTO "response_rates" VALUES(4,'2A004',2027,5,5,0,0,12.0,0.0,NULL,NULL,NULL);
INSERT INTO "response_rates" VALUES(5,'01004',2026,5,5,0,0,9.99999999999999822364e+00,0.0,5,3,0);
INSERT INTO "response_rates" VALUES(5,'2A004',2026,4,4,0,0,11.0,0.0,4,2,0);
INSERT INTO "response_rates" VALUES(5,'V',2026,3,3,0,0,3.0,0.0,3,1,0);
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
	result_hash TEXT NOT NULL, counted_addresses INTEGER DEFAULT '0' NOT NULL, counted_dwellings BIGINT DEFAULT '0' NOT NULL, 
	PRIMARY KEY (run_id, municipality), 
	FOREIGN KEY(run_id) REFERENCES runs (run_id)
)
 WITHOUT ROWID

;
INSERT INTO "run_municipalities" VALUES(1,'01004',70,0.4,NULL,0.4,11,95,4,3.45454545454545467473e+01,13,'bbf75c0ec74da137fd6cd33b80a08d376617569563ff6fc345e8afb6097a889a',0,0);
INSERT INTO "run_municipalities" VALUES(1,'2A004',60,0.4,NULL,0.4,11,54,4,1.96363636363636295811e+01,40,'d66ff6491254cc502c3e808baa8c9083eba4bef51303f7266645add9e1c4d83f',0,0);
INSERT INTO "run_municipalities" VALUES(2,'01004',70,3.79545454545454519212e-01,NULL,0.4,11,91,5,3.81999999999999886304e+01,11,'b36f3af2335275ce378193a175932fc0fc56753df8b9e47d0d81ed65d34c5c8a',0,0);
INSERT INTO "run_municipalities" VALUES(3,'01004',70,3.93023255813953475978e-01,NULL,0.4,13,87,6,7.38999999999999772608e+01,74,'08c07755fa2c14d7efb48cb2b77be6d77593caa40954fd6db65b1d3f8f1cfe04',0,0);
INSERT INTO "run_municipalities" VALUES(3,'2A004',60,0.4,NULL,0.4,12,42,5,2.90909090909090934928e+01,29,'96a595a125950e4b6c527cf5150470ed0fb1c720f55015f3d6e08dfd886a4863',0,0);
INSERT INTO "run_municipalities" VALUES(4,'01004',70,NULL,'no_other_addresses',0.4,2,4,2,4.0,4,'3837ac39eb20585edf94a926034eaef99dcaa9282579a4942792f59bcf219a30',0,0);
INSERT INTO "run_municipalities" VALUES(5,'01004',70,3.57647058823529429005e-01,NULL,0.4,10,91,5,80.25,79,'e02432e65f079cdb098ba3eefb333048204fa87684943679fd20852cee4ac84e',0,0);
INSERT INTO "run_municipalities" VALUES(5,'2A004',60,0.4,NULL,0.4,11,54,4,4.09000000000000056826e+01,41,'9eee782803afa1d4e1afb53acfa13acb12054ec06a1d82eafe2c1156fe39bac0',0,0);
INSERT INTO "run_municipalities" VALUES(6,'01004',70,3.57647058823529429005e-01,NULL,0.4,10,91,5,37.875,14,'9fb3e7988f7ba1dcf6dd8ab592f61dc92ca91e78109c1e4877c6eff382d75e64',0,0);
INSERT INTO "run_municipalities" VALUES(6,'2A004',60,0.4,NULL,0.4,11,54,4,1.96363636363636295811e+01,9,'cb85683545df4491b333d450d466c54dd1b515d77939b7acbe3597b146009f09',0,0);
INSERT INTO "run_municipalities" VALUES(6,'V',60,NULL,'counted',NULL,3,4,3,4.0,4,'e8600e8574449d276b2453f18bc8b5b49e7de4720fab92e836bbef02b9784b48',3,4);
INSERT INTO "run_municipalities" VALUES(7,'01004',70,0.4,NULL,0.4,14,89,6,3.81428571428571316914e+01,58,'4dc169ca08a074bdbdccde3828cafb4d65cdae7577bf61a3f6b597c14ed852b9',0,0);
INSERT INTO "run_municipalities" VALUES(7,'2A004',60,0.4,NULL,0.4,12,42,5,1.75000000000000071058e+01,11,'d6febeff56b061cf2bd713676f6cbb3245f89f89d234db4e1c8e038754127ba0',0,0);
INSERT INTO "run_municipalities" VALUES(7,'V',60,NULL,'counted',NULL,0,0,0,0.0,0,'af5570f5a1810b7af78caf4bc70a660f0df51e42baf91d4de5b2328de0e83dfc',0,0);
CREATE TABLE run_withdrawals (
	run_id INTEGER NOT NULL, 
	reason TEXT NOT NULL, 
	operator TEXT NOT NULL, 
	withdrawn_at DATETIME NOT NULL, 
	publication INTEGER NOT NULL, 
	PRIMARY KEY (run_id), 
	FOREIGN KEY(run_id) REFERENCES runs (run_id), 
	UNIQUE (publication)
);
INSERT INTO "run_withdrawals" VALUES(5,'the wrong year','tests','2026-12-24 20:50:25.087479',6);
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
	flow_run_id TEXT, kind TEXT DEFAULT 'draw' NOT NULL, concerns JSON DEFAULT '[]' NOT NULL, 
	PRIMARY KEY (run_id), 
	CONSTRAINT runs_state CHECK (state IN ('pending', 'complete', 'abandoned')), 
	FOREIGN KEY(frame_id) REFERENCES frames (frame_id), 
	FOREIGN KEY(parent_run_id) REFERENCES runs (run_id), 
	UNIQUE (publication)
);
INSERT INTO "runs" VALUES(1,'complete',2024,1,1,'{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "all_sheets": false, "parts": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null, "headers": null, "widths": null, "quotes": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "rows": {"per": "address", "where": {}}, "constants": {"municipality": null, "dwellings": null, "address_type": null, "rotation_group": null, "district": null}, "placeholders": {"address_id": {}, "municipality": {}, "dwellings": {}, "address_type": {}, "rotation_group": {}, "district": {}, "size": {}}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1, "take_oversized": false}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": [], "balance_districts": false}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": null, "municipalities": {}}, "checks": {"max_dwelling_change": 0.2, "strict": false}, "approval": {"required": false}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}','ae32f7c69081194fde5215df5455410ef382c39aa86859a910109682e5d46c51',2,2,0,1,NULL,NULL,'{"drawn": ["01004", "2A004"], "withdrawn": []}','d55c9a0fa4e1aad565e1158d2063291d343cedba12e825e0b5776bcf20721bf8',0,1,'c1896df58146e0987a2944db9e97e5d6eba200e6e49d49bb60a1a7422657a016','{}','[]','{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}','tests','2026-12-24 20:50:21.641329','2026-12-24 20:50:21.739267',NULL,'draw','[]');
INSERT INTO "runs" VALUES(2,'complete',2024,1,2,'{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "all_sheets": false, "parts": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null, "headers": null, "widths": null, "quotes": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "rows": {"per": "address", "where": {}}, "constants": {"municipality": null, "dwellings": null, "address_type": null, "rotation_group": null, "district": null}, "placeholders": {"address_id": {}, "municipality": {}, "dwellings": {}, "address_type": {}, "rotation_group": {}, "district": {}, "size": {}}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1, "take_oversized": false}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": [], "balance_districts": false}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": null, "municipalities": {}}, "checks": {"max_dwelling_change": 0.2, "strict": false}, "approval": {"required": false}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}','ae32f7c69081194fde5215df5455410ef382c39aa86859a910109682e5d46c51',4,2,1,1,1,'corrected register','{"drawn": ["01004"], "withdrawn": []}','678b5d98a2ec2fea6e007f5b80c886beb06411668cb12a33fcbce0b182fc3e39',0,2,'78efa9b4a9d002810177fd48bf36f4845dad7dd41d9e807bfece716534308a3e','{}','[]','{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}','tests','2026-12-24 20:50:21.931422','2026-12-24 20:50:21.995548',NULL,'rerun','[]');
INSERT INTO "runs" VALUES(3,'complete',2025,2,2,'{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "all_sheets": false, "parts": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null, "headers": null, "widths": null, "quotes": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "rows": {"per": "address", "where": {}}, "constants": {"municipality": null, "dwellings": null, "address_type": null, "rotation_group": null, "district": null}, "placeholders": {"address_id": {}, "municipality": {}, "dwellings": {}, "address_type": {}, "rotation_group": {}, "district": {}, "size": {}}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1, "take_oversized": false}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": [], "balance_districts": false}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": "dwellings", "municipalities": {}}, "checks": {"max_dwelling_change": 0.2, "strict": false}, "approval": {"required": false}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}','6ee49c5066ab049e7c5617855553432244e64f07f8f9e667bbe2d6d34650bd85',5,5,0,1,NULL,NULL,'{"drawn": ["01004", "2A004"], "withdrawn": []}','6d282183a50047b6b65c637e525ee26c5e5eef73ed51931826c645b028d2b819',2,3,'a1a3509777f1751794474595cd19fdb9d9e665322ea8e87bb68cdca75b5997f2','{}','["The design has changed since 2024: sample.size from unset to dwellings."]','{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}','tests','2026-12-24 20:50:22.043342','2026-12-24 20:50:22.172529',NULL,'draw','[]');
INSERT INTO "runs" VALUES(4,'complete',2025,2,3,'{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "all_sheets": false, "parts": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null, "headers": null, "widths": null, "quotes": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "rows": {"per": "address", "where": {}}, "constants": {"municipality": null, "dwellings": null, "address_type": null, "rotation_group": null, "district": null}, "placeholders": {"address_id": {}, "municipality": {}, "dwellings": {}, "address_type": {}, "rotation_group": {}, "district": {}, "size": {}}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1, "take_oversized": false}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": [], "balance_districts": false}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": "dwellings", "municipalities": {}}, "checks": {"max_dwelling_change": 0.2, "strict": false}, "approval": {"required": false}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}','6ee49c5066ab049e7c5617855553432244e64f07f8f9e667bbe2d6d34650bd85',5,5,0,1,3,'corrected again','{"drawn": ["01004"], "withdrawn": [], "neighbours": []}','8548a068f3ce2e1dcaa0db5b890f4849a002afb9e62f16c70439abba9782a8bd',2,4,'37bfe2b0738a70ea26ef3c8923ed7fcccc84316a0abafd28f055f18b7823448c','{}','[]','{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}','tests','2026-12-24 20:50:24.630079','2026-12-24 20:50:24.634305',NULL,'amendment','[]');
INSERT INTO "runs" VALUES(5,'complete',2026,1,3,'{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "all_sheets": false, "parts": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null, "headers": null, "widths": null, "quotes": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "rows": {"per": "address", "where": {}}, "constants": {"municipality": null, "dwellings": null, "address_type": null, "rotation_group": null, "district": null}, "placeholders": {"address_id": {}, "municipality": {}, "dwellings": {}, "address_type": {}, "rotation_group": {}, "district": {}, "size": {}}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1, "take_oversized": false}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": [], "balance_districts": false}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": "dwellings", "municipalities": {}}, "checks": {"max_dwelling_change": 0.2, "strict": false}, "approval": {"required": false}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}','6ee49c5066ab049e7c5617855553432244e64f07f8f9e667bbe2d6d34650bd85',7,7,0,1,NULL,NULL,'{"drawn": ["01004", "2A004"], "withdrawn": []}','fc9f8a6166c3433687987cd4e1c64674b3c50a21526e4c27c58a800d89bf2cd7',4,5,'c44d4bb0c9afb087a0adebfdd471c09fd4b2e6f95ffa309409ccc5eb9db596f2','{}','[]','{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}','tests','2026-12-24 20:50:24.886903','2026-12-24 20:50:25.012179',NULL,'draw','[]');
INSERT INTO "runs" VALUES(6,'complete',2026,1,5,'{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "all_sheets": false, "parts": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null, "headers": null, "widths": null, "quotes": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "rows": {"per": "address", "where": {}}, "constants": {"municipality": null, "dwellings": null, "address_type": null, "rotation_group": null, "district": null}, "placeholders": {"address_id": {}, "municipality": {}, "dwellings": {}, "address_type": {}, "rotation_group": {}, "district": {}, "size": {}}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1, "take_oversized": false}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": [], "balance_districts": false}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": null, "municipalities": {}}, "small_municipalities": {"below_dwellings": 10, "balance_by": null, "counted": [], "sampled": []}, "checks": {"max_dwelling_change": 0.2, "strict": false}, "approval": {"required": false}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}','7916198403293960d48857e068777690e93b26cd749e4df7274abbb411f16060',2026,7,1,1,NULL,NULL,'{"drawn": ["01004", "2A004", "V"], "withdrawn": []}','5625b0feab057489f49b7f9fab9e0c6c5a9006ee37ec2df85e465cb00877373a',4,7,'e295b11507d860735960240ae43abc8c8ccdafdbfd557f8cd83a2e82a8edf509','{}','["The design has changed since 2025: sample.size from dwellings to unset; small_municipalities.below_dwellings from unset to 10."]','{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}','tests','2026-12-24 20:50:25.365760','2026-12-24 20:50:25.429155',NULL,'draw','[]');
INSERT INTO "runs" VALUES(7,'complete',2027,2,5,'{"source": {"url": null, "url_env": null, "table": null, "query": null, "file": null, "skip_invalid": false}, "input": {"sheet": null, "all_sheets": false, "parts": null, "encoding": null, "delimiter": null, "decimal": null, "header_line": null, "headers": null, "widths": null, "quotes": null}, "columns": {"address_id": "address_id", "municipality": "municipality", "dwellings": "dwellings", "address_type": null, "rotation_group": null, "district": null, "keep": ["street"]}, "rows": {"per": "address", "where": {}}, "constants": {"municipality": null, "dwellings": null, "address_type": null, "rotation_group": null, "district": null}, "placeholders": {"address_id": {}, "municipality": {}, "dwellings": {}, "address_type": {}, "rotation_group": {}, "district": {}, "size": {}}, "address_types": {"large": [], "new": [], "other": []}, "strata": {"large_dwellings": 60, "large_share_cap": 0.1, "take_oversized": false}, "rotation": {"groups": 2, "first_year": 2004, "skipped_years": [], "balance_districts": false}, "sample": {"dwelling_share": 0.4, "min_rate": 0.25, "rate": null, "size": null, "municipalities": {}}, "small_municipalities": {"below_dwellings": 10, "balance_by": null, "counted": [], "sampled": []}, "checks": {"max_dwelling_change": 0.2, "strict": false}, "approval": {"required": false}, "schedule": {"cron": "0 2 1 9 *", "timezone": "Europe/Paris", "years_ahead": 1, "report_folder": null}}','7916198403293960d48857e068777690e93b26cd749e4df7274abbb411f16060',2027,2027,0,1,NULL,NULL,'{"drawn": ["01004", "2A004", "V"], "withdrawn": []}','5625b0feab057489f49b7f9fab9e0c6c5a9006ee37ec2df85e465cb00877373a',7,8,'b9c41e4c8d58fdf7b53eb7848b4487db32efe4fe4e4328e27ef546f0b4456a4c','{}','[]','{"tirage": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "pyarrow": "26.0.1", "pandas": "3.1.2", "pandera": "0.37.1", "sqlalchemy": "2.1.10", "prefect": "3.9.8", "python": "3.11.7"}','tests','2026-12-24 20:50:25.487382','2026-12-24 20:50:25.547597',NULL,'draw','[]');
CREATE TABLE set_aside_rows (
	frame_id INTEGER NOT NULL, 
	line BIGINT NOT NULL, 
	address_id TEXT, 
	reason TEXT NOT NULL, 
	cells TEXT NOT NULL, part TEXT, 
	PRIMARY KEY (frame_id, line)
);
INSERT INTO "set_aside_rows" VALUES(2,49,'01004-0092','dwellings must be a whole number, 0 or more','{"address_id":"01004-0092","district":null,"dwellings":"-8","municipality":"01004","street":null}',NULL);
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
INSERT INTO "strata" VALUES(2,'01004','new',1,3,1,3);
INSERT INTO "strata" VALUES(2,'01004','other',10,88,4,8);
INSERT INTO "strata" VALUES(3,'01004','new',1,1,1,1);
INSERT INTO "strata" VALUES(3,'01004','other',12,86,5,73);
INSERT INTO "strata" VALUES(3,'2A004','other',12,42,5,29);
INSERT INTO "strata" VALUES(4,'01004','new',2,4,2,4);
INSERT INTO "strata" VALUES(5,'01004','new',2,6,2,6);
INSERT INTO "strata" VALUES(5,'01004','other',8,85,3,73);
INSERT INTO "strata" VALUES(5,'2A004','other',11,54,4,41);
INSERT INTO "strata" VALUES(6,'01004','new',2,6,2,6);
INSERT INTO "strata" VALUES(6,'01004','other',8,85,3,8);
INSERT INTO "strata" VALUES(6,'2A004','other',11,54,4,9);
INSERT INTO "strata" VALUES(6,'V','counted',3,4,3,4);
INSERT INTO "strata" VALUES(7,'01004','other',14,89,6,58);
INSERT INTO "strata" VALUES(7,'2A004','other',12,42,5,11);
CREATE TABLE supersessions (
	superseded_run_id INTEGER NOT NULL, 
	municipality TEXT NOT NULL, 
	run_id INTEGER NOT NULL, 
	PRIMARY KEY (superseded_run_id, municipality, run_id), 
	FOREIGN KEY(superseded_run_id) REFERENCES runs (run_id), 
	FOREIGN KEY(run_id) REFERENCES runs (run_id)
)
 WITHOUT ROWID

;
INSERT INTO "supersessions" VALUES(1,'01004',2);
CREATE TABLE table_cells (
	estimation_id INTEGER NOT NULL, 
	line INTEGER NOT NULL, 
	is_margin BOOLEAN NOT NULL, 
	category_1 TEXT, 
	category_2 TEXT, 
	category_3 TEXT, 
	category_4 TEXT, 
	category_5 TEXT, 
	category_6 TEXT, 
	category_7 TEXT, 
	category_8 TEXT, 
	count DOUBLE NOT NULL, 
	standard_error DOUBLE NOT NULL, 
	cv DOUBLE, 
	lower DOUBLE NOT NULL, 
	upper DOUBLE, 
	share DOUBLE, 
	share_standard_error DOUBLE, 
	share_lower DOUBLE, 
	share_upper DOUBLE, 
	addresses INTEGER NOT NULL, 
	sample_rows INTEGER NOT NULL, 
	reliability TEXT NOT NULL, 
	PRIMARY KEY (estimation_id, line), 
	FOREIGN KEY(estimation_id) REFERENCES estimations (estimation_id)
);
INSERT INTO "table_cells" VALUES(2,1,0,'owner',NULL,NULL,NULL,NULL,NULL,NULL,NULL,4.69444444444444428663e+01,6.13838201220897072829e+00,1.30758433396167439433e-01,3.09834719964360019153e+01,6.29054168924528838129e+01,1.0,0.0,7.3535153060294877747e-01,1.0,12,12,'caution');
INSERT INTO "table_cells" VALUES(2,2,1,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,4.69444444444444428663e+01,6.13838201220897072829e+00,1.30758433396167439433e-01,3.09834719964360019153e+01,6.29054168924528838129e+01,1.0,0.0,1.0,1.0,12,12,'caution');
CREATE TABLE table_columns (
	estimation_id INTEGER NOT NULL, 
	position SMALLINT NOT NULL, 
	name TEXT NOT NULL, 
	shares_within BOOLEAN NOT NULL, 
	is_municipality BOOLEAN NOT NULL, 
	PRIMARY KEY (estimation_id, position), 
	FOREIGN KEY(estimation_id) REFERENCES estimations (estimation_id)
);
INSERT INTO "table_columns" VALUES(2,1,'tenure',0,0);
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
	level_in INTEGER NOT NULL, district TEXT, kept TEXT, 
	PRIMARY KEY (run_id, municipality, address_type, position)
)
 WITHOUT ROWID

;
INSERT INTO "units" VALUES(1,'01004','other',1,'01004-0020',69,0,3.63636363636363646456e-01,0,NULL,3.63636363636363646456e-01,3.63636363636363646456e-01,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(1,'01004','other',2,'01004-0001',7,0,3.63636363636363646456e-01,1,1,3.63636363636363646456e-01,3.63636363636363646456e-01,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(1,'01004','other',3,'01004-0009',3,0,3.63636363636363646456e-01,0,NULL,1.69696969696969679475e+00,2.386363636363636187e-01,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(1,'01004','other',4,'01004-0010',3,0,3.63636363636363646456e-01,0,NULL,9.69696969696969723884e+00,1.36363636363636357012e-02,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(1,'01004','other',5,'01004-0012',3,0,3.63636363636363646456e-01,1,2,9.69696969696969723884e+00,1.36363636363636357012e-02,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(1,'01004','other',6,'01004-0002',2,0,3.63636363636363646456e-01,0,NULL,7.63636363636363597624e+01,5.3030303030303024836e-03,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(1,'01004','other',7,'01004-0003',2,0,3.63636363636363646456e-01,0,NULL,1.96363636363636373969e+02,6.73400673400673327809e-04,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(1,'01004','other',8,'01004-0004',2,0,3.63636363636363646456e-01,0,NULL,1.96363636363636373969e+02,6.73400673400673327809e-04,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(1,'01004','other',9,'01004-0021',2,0,3.63636363636363646456e-01,1,3,3.43636363636363694243e+03,1.17845117845117826945e-04,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(1,'01004','other',10,'01004-0018',1,0,3.63636363636363646456e-01,0,NULL,5.23636363636363785182e+03,2.52525252525252491163e-05,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(1,'01004','other',11,'01004-0019',1,0,3.63636363636363646456e-01,1,4,0.0,2.52525252525252491163e-05,2,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(1,'2A004','other',1,'2A004-0019',34,0,3.63636363636363646456e-01,1,1,3.63636363636363646456e-01,3.63636363636363646456e-01,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(1,'2A004','other',2,'2A004-0007',3,0,3.63636363636363646456e-01,0,NULL,3.63636363636363646456e-01,3.63636363636363646456e-01,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(1,'2A004','other',3,'2A004-0008',3,0,3.63636363636363646456e-01,1,2,1.69696969696969679475e+00,2.386363636363636187e-01,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(1,'2A004','other',4,'2A004-0013',3,0,3.63636363636363646456e-01,0,NULL,9.69696969696969723884e+00,1.36363636363636357012e-02,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(1,'2A004','other',5,'2A004-0001',2,0,3.63636363636363646456e-01,0,NULL,9.69696969696969723884e+00,1.36363636363636357012e-02,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(1,'2A004','other',6,'2A004-0020',2,0,3.63636363636363646456e-01,0,NULL,7.63636363636363597624e+01,5.3030303030303024836e-03,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(1,'2A004','other',7,'2A004-0022',2,0,3.63636363636363646456e-01,0,NULL,1.96363636363636373969e+02,6.73400673400673327809e-04,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(1,'2A004','other',8,'2A004-0023',2,0,3.63636363636363646456e-01,1,3,1.96363636363636373969e+02,6.73400673400673327809e-04,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(1,'2A004','other',9,'2A004-0016',1,0,3.63636363636363646456e-01,1,4,3.43636363636363694243e+03,1.17845117845117826945e-04,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(1,'2A004','other',10,'2A004-0017',1,0,3.63636363636363646456e-01,0,NULL,5.23636363636363785182e+03,2.52525252525252491163e-05,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(1,'2A004','other',11,'2A004-0018',1,0,3.63636363636363646456e-01,0,NULL,0.0,2.52525252525252491163e-05,2,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(2,'01004','new',1,'01004-0090',3,1,1.0,1,1,0.0,0.0,0,0,NULL,'{"street":null}');
INSERT INTO "units" VALUES(2,'01004','other',1,'01004-0020',69,0,0.4,0,NULL,0.4,0.4,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(2,'01004','other',2,'01004-0009',3,0,0.4,1,1,0.4,0.4,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(2,'01004','other',3,'01004-0010',3,0,0.4,0,NULL,2.40000000000000035527e+00,1.50000000000000022204e-01,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(2,'01004','other',4,'01004-0012',3,0,0.4,0,NULL,6.4,0.025,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(2,'01004','other',5,'01004-0002',2,0,0.4,1,2,0.0,0.025,2,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(2,'01004','other',6,'01004-0003',2,0,0.4,0,NULL,0.4,0.4,2,2,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(2,'01004','other',7,'01004-0004',2,0,0.4,0,NULL,0.4,0.4,2,2,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(2,'01004','other',8,'01004-0021',2,0,0.4,1,3,2.40000000000000035527e+00,1.50000000000000022204e-01,2,2,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(2,'01004','other',9,'01004-0018',1,0,0.4,1,4,6.4,0.025,2,2,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(2,'01004','other',10,'01004-0019',1,0,0.4,0,NULL,0.0,0.025,4,2,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(3,'01004','new',1,'01004-0091',1,1,1.0,1,1,0.0,0.0,0,0,NULL,'{"street":null}');
INSERT INTO "units" VALUES(3,'01004','other',1,'01004-0007',49,0,1.0,1,1,0.0,0.0,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(3,'01004','other',2,'01004-0014',17,0,1.0,1,2,0.0,0.0,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(3,'01004','other',3,'01004-0008',3,0,0.45,1,3,0.45,0.45,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(3,'01004','other',4,'01004-0011',3,0,0.45,0,NULL,0.45,0.45,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(3,'01004','other',5,'01004-0013',3,0,0.45,0,NULL,4.95,6.11111111111111160454e-02,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(3,'01004','other',6,'01004-0005',2,0,0.3,1,4,5.01428571428571423496e+00,1.79487179487179474013e-02,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(3,'01004','other',7,'01004-0006',2,0,0.3,0,NULL,5.01428571428571423496e+00,1.79487179487179474013e-02,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(3,'01004','other',8,'01004-0022',2,0,0.3,1,5,2.22299999999999982943e+02,2.20422852001799342638e-03,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(3,'01004','other',9,'01004-0023',2,0,0.3,0,NULL,2.85814285714285688296e+02,3.14889788573999122867e-04,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(3,'01004','other',10,'01004-0015',1,0,0.15,0,NULL,1.42907142857142844148e+02,1.57444894286999561433e-04,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(3,'01004','other',11,'01004-0016',1,0,0.15,0,NULL,1.42907142857142844148e+02,1.57444894286999561433e-04,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(3,'01004','other',12,'01004-0017',1,0,0.15,0,NULL,0.0,1.57444894286999561433e-04,2,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(3,'2A004','other',1,'2A004-0006',20,0,1.0,1,1,0.0,0.0,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(3,'2A004','other',2,'2A004-0009',3,0,5.45454545454545414173e-01,0,NULL,5.45454545454545414173e-01,5.45454545454545414173e-01,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(3,'2A004','other',3,'2A004-0010',3,0,5.45454545454545414173e-01,1,2,5.45454545454545525196e-01,3.78787878787878784514e-01,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(3,'2A004','other',4,'2A004-0011',3,0,5.45454545454545414173e-01,1,3,6.54545454545454497008e+00,4.54545454545454488681e-02,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(3,'2A004','other',5,'2A004-0002',2,0,3.63636363636363646456e-01,0,NULL,0.0,3.03030303030303038713e-02,2,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(3,'2A004','other',6,'2A004-0003',2,0,3.63636363636363646456e-01,1,4,3.63636363636363646456e-01,3.63636363636363646456e-01,2,2,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(3,'2A004','other',7,'2A004-0004',2,0,3.63636363636363646456e-01,0,NULL,3.63636363636363646456e-01,3.63636363636363646456e-01,2,2,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(3,'2A004','other',8,'2A004-0005',2,0,3.63636363636363646456e-01,0,NULL,1.69696969696969679475e+00,2.386363636363636187e-01,2,2,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(3,'2A004','other',9,'2A004-0021',2,0,3.63636363636363646456e-01,0,NULL,9.69696969696969723884e+00,1.36363636363636357012e-02,2,2,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(3,'2A004','other',10,'2A004-0000',1,0,1.81818181818181823228e-01,1,5,4.84848484848484861942e+00,6.81818181818181785064e-03,2,2,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(3,'2A004','other',11,'2A004-0014',1,0,1.81818181818181823228e-01,0,NULL,4.84848484848484861942e+00,6.81818181818181785064e-03,2,2,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(3,'2A004','other',12,'2A004-0015',1,0,1.81818181818181823228e-01,0,NULL,0.0,6.81818181818181785064e-03,4,2,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(4,'01004','new',1,'01004-0095',2,1,1.0,1,1,0.0,0.0,0,0,NULL,'{"street":null}');
INSERT INTO "units" VALUES(4,'01004','new',2,'01004-0096',2,1,1.0,1,2,0.0,0.0,0,0,NULL,'{"street":null}');
INSERT INTO "units" VALUES(5,'01004','new',1,'01004-0097',5,1,1.0,1,1,0.0,0.0,0,0,NULL,'{"street":null}');
INSERT INTO "units" VALUES(5,'01004','new',2,'01004-0098',1,1,1.0,1,2,0.0,0.0,0,0,NULL,'{"street":null}');
INSERT INTO "units" VALUES(5,'01004','other',1,'01004-0020',69,0,1.0,1,1,0.0,0.0,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(5,'01004','other',2,'01004-0090',3,1,0.375,1,2,0.375,0.375,0,0,NULL,'{"street":null}');
INSERT INTO "units" VALUES(5,'01004','other',3,'01004-0009',3,0,0.375,0,NULL,0.375,0.375,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(5,'01004','other',4,'01004-0010',3,0,0.375,0,NULL,1.87500000000000022204e+00,2.08333333333333342585e-01,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(5,'01004','other',5,'01004-0012',3,0,0.375,0,NULL,7.875,1.78571428571428561515e-02,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(5,'01004','other',6,'01004-0021',2,0,0.25,0,NULL,5.25,1.1904761904761904101e-02,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(5,'01004','other',7,'01004-0018',1,0,0.125,0,NULL,2.625,5.95238095238095205052e-03,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(5,'01004','other',8,'01004-0019',1,0,0.125,1,3,0.0,5.95238095238095205052e-03,2,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(5,'2A004','other',1,'2A004-0019',34,0,1.0,1,1,0.0,0.0,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(5,'2A004','other',2,'2A004-0007',3,0,0.45,1,2,0.45,0.45,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(5,'2A004','other',3,'2A004-0008',3,0,0.45,0,NULL,0.45,0.45,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(5,'2A004','other',4,'2A004-0013',3,0,0.45,0,NULL,4.95,6.11111111111111160454e-02,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(5,'2A004','other',5,'2A004-0001',2,0,0.3,1,3,5.01428571428571423496e+00,1.79487179487179474013e-02,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(5,'2A004','other',6,'2A004-0020',2,0,0.3,0,NULL,5.01428571428571423496e+00,1.79487179487179474013e-02,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(5,'2A004','other',7,'2A004-0022',2,0,0.3,1,4,2.22299999999999982943e+02,2.20422852001799342638e-03,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(5,'2A004','other',8,'2A004-0023',2,0,0.3,0,NULL,2.85814285714285688296e+02,3.14889788573999122867e-04,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(5,'2A004','other',9,'2A004-0016',1,0,0.15,0,NULL,1.42907142857142844148e+02,1.57444894286999561433e-04,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(5,'2A004','other',10,'2A004-0017',1,0,0.15,0,NULL,1.42907142857142844148e+02,1.57444894286999561433e-04,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(5,'2A004','other',11,'2A004-0018',1,0,0.15,0,NULL,0.0,1.57444894286999561433e-04,2,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(6,'01004','new',1,'01004-0097',5,1,1.0,1,1,0.0,0.0,0,0,NULL,'{"street":null}');
INSERT INTO "units" VALUES(6,'01004','new',2,'01004-0098',1,1,1.0,1,2,0.0,0.0,0,0,NULL,'{"street":null}');
INSERT INTO "units" VALUES(6,'01004','other',1,'01004-0020',69,0,0.375,0,NULL,0.375,0.375,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(6,'01004','other',2,'01004-0090',3,1,0.375,0,NULL,0.375,0.375,0,0,NULL,'{"street":null}');
INSERT INTO "units" VALUES(6,'01004','other',3,'01004-0009',3,0,0.375,1,1,1.87500000000000022204e+00,2.08333333333333342585e-01,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(6,'01004','other',4,'01004-0010',3,0,0.375,0,NULL,7.875,1.78571428571428561515e-02,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(6,'01004','other',5,'01004-0012',3,0,0.375,1,2,7.875,1.78571428571428561515e-02,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(6,'01004','other',6,'01004-0021',2,0,0.375,1,3,9.18750000000000142073e+01,4.2517006802721083597e-03,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(6,'01004','other',7,'01004-0018',1,0,0.375,0,NULL,1.65375000000000028422e+02,8.50340136054421628572e-04,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(6,'01004','other',8,'01004-0019',1,0,0.375,0,NULL,0.0,8.50340136054421628572e-04,2,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(6,'2A004','other',1,'2A004-0019',34,0,3.63636363636363646456e-01,0,NULL,3.63636363636363646456e-01,3.63636363636363646456e-01,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(6,'2A004','other',2,'2A004-0007',3,0,3.63636363636363646456e-01,1,1,3.63636363636363646456e-01,3.63636363636363646456e-01,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(6,'2A004','other',3,'2A004-0008',3,0,3.63636363636363646456e-01,0,NULL,1.69696969696969679475e+00,2.386363636363636187e-01,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(6,'2A004','other',4,'2A004-0013',3,0,3.63636363636363646456e-01,1,2,9.69696969696969723884e+00,1.36363636363636357012e-02,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(6,'2A004','other',5,'2A004-0001',2,0,3.63636363636363646456e-01,0,NULL,9.69696969696969723884e+00,1.36363636363636357012e-02,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(6,'2A004','other',6,'2A004-0020',2,0,3.63636363636363646456e-01,0,NULL,7.63636363636363597624e+01,5.3030303030303024836e-03,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(6,'2A004','other',7,'2A004-0022',2,0,3.63636363636363646456e-01,0,NULL,1.96363636363636373969e+02,6.73400673400673327809e-04,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(6,'2A004','other',8,'2A004-0023',2,0,3.63636363636363646456e-01,1,3,1.96363636363636373969e+02,6.73400673400673327809e-04,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(6,'2A004','other',9,'2A004-0016',1,0,3.63636363636363646456e-01,1,4,3.43636363636363694243e+03,1.17845117845117826945e-04,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(6,'2A004','other',10,'2A004-0017',1,0,3.63636363636363646456e-01,0,NULL,5.23636363636363785182e+03,2.52525252525252491163e-05,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(6,'2A004','other',11,'2A004-0018',1,0,3.63636363636363646456e-01,0,NULL,0.0,2.52525252525252491163e-05,2,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(6,'V','counted',1,'V-0201',2,0,1.0,1,1,0.0,0.0,0,0,NULL,'{"street":null}');
INSERT INTO "units" VALUES(6,'V','counted',2,'V-0200',1,0,1.0,1,2,0.0,0.0,0,0,NULL,'{"street":null}');
INSERT INTO "units" VALUES(6,'V','counted',3,'V-0202',1,0,1.0,1,3,0.0,0.0,0,0,NULL,'{"street":null}');
INSERT INTO "units" VALUES(7,'01004','other',1,'01004-0007',49,0,4.28571428571428547638e-01,1,1,4.28571428571428547638e-01,4.28571428571428547638e-01,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(7,'01004','other',2,'01004-0014',17,0,4.28571428571428547638e-01,0,NULL,4.28571428571428547638e-01,4.28571428571428547638e-01,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(7,'01004','other',3,'01004-0008',3,0,4.28571428571428547638e-01,1,2,3.4285714285714283811e+00,9.52380952380952328084e-02,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(7,'01004','other',4,'01004-0011',3,0,4.28571428571428547638e-01,0,NULL,6.42857142857142793701e+00,2.85714285714285705364e-02,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(7,'01004','other',5,'01004-0013',3,0,4.28571428571428547638e-01,0,NULL,2.14285714285714270479e+01,1.5238095238095238082e-02,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(7,'01004','other',6,'01004-0095',2,1,4.28571428571428547638e-01,0,NULL,9.64285714285714163924e+01,1.90476190476190476025e-03,0,0,NULL,'{"street":null}');
INSERT INTO "units" VALUES(7,'01004','other',7,'01004-0096',2,1,4.28571428571428547638e-01,1,3,0.0,1.90476190476190476025e-03,2,0,NULL,'{"street":null}');
INSERT INTO "units" VALUES(7,'01004','other',8,'01004-0006',2,0,4.28571428571428547638e-01,1,4,4.28571428571428547638e-01,4.28571428571428547638e-01,2,2,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(7,'01004','other',9,'01004-0022',2,0,4.28571428571428547638e-01,0,NULL,4.28571428571428547638e-01,4.28571428571428547638e-01,2,2,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(7,'01004','other',10,'01004-0023',2,0,4.28571428571428547638e-01,0,NULL,3.4285714285714283811e+00,9.52380952380952328084e-02,2,2,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(7,'01004','other',11,'01004-0091',1,1,4.28571428571428547638e-01,0,NULL,6.42857142857142793701e+00,2.85714285714285705364e-02,2,2,NULL,'{"street":null}');
INSERT INTO "units" VALUES(7,'01004','other',12,'01004-0015',1,0,4.28571428571428547638e-01,1,5,2.14285714285714270479e+01,1.5238095238095238082e-02,2,2,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(7,'01004','other',13,'01004-0016',1,0,4.28571428571428547638e-01,1,6,9.64285714285714163924e+01,1.90476190476190476025e-03,2,2,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(7,'01004','other',14,'01004-0017',1,0,4.28571428571428547638e-01,0,NULL,0.0,1.90476190476190476025e-03,4,2,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(7,'2A004','other',1,'2A004-0006',20,0,4.1666666666666668517e-01,0,NULL,4.1666666666666668517e-01,4.1666666666666668517e-01,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(7,'2A004','other',2,'2A004-0009',3,0,4.1666666666666668517e-01,1,1,4.1666666666666668517e-01,4.1666666666666668517e-01,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(7,'2A004','other',3,'2A004-0010',3,0,4.1666666666666668517e-01,1,2,2.91666666666666696272e+00,1.16666666666666654639e-01,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(7,'2A004','other',4,'2A004-0011',3,0,4.1666666666666668517e-01,0,NULL,6.25,2.77777777777777797052e-02,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(7,'2A004','other',5,'2A004-0002',2,0,4.1666666666666668517e-01,0,NULL,1.74999999999999964472e+01,1.94444444444444412833e-02,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(7,'2A004','other',6,'2A004-0003',2,0,4.1666666666666668517e-01,1,3,137.5,1.26262626262626273358e-03,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(7,'2A004','other',7,'2A004-0004',2,0,4.1666666666666668517e-01,0,NULL,137.5,1.26262626262626273358e-03,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(7,'2A004','other',8,'2A004-0005',2,0,4.1666666666666668517e-01,0,NULL,2.11749999999999954534e+03,1.60697887970615233346e-04,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(7,'2A004','other',9,'2A004-0021',2,0,4.1666666666666668517e-01,1,4,3025.0,5.73921028466483073042e-05,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(7,'2A004','other',10,'2A004-0000',1,0,4.1666666666666668517e-01,0,NULL,1.27049999999999981806e+04,2.67829813284358756115e-05,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(7,'2A004','other',11,'2A004-0014',1,0,4.1666666666666668517e-01,1,5,45375.0,3.82614018977655353792e-06,0,0,'nord','{"street":"rue de l''Été"}');
INSERT INTO "units" VALUES(7,'2A004','other',12,'2A004-0015',1,0,4.1666666666666668517e-01,0,NULL,0.0,3.82614018977655353792e-06,2,0,'nord','{"street":"rue de l''Été"}');
CREATE TABLE weight_spreads (
	estimation_id INTEGER NOT NULL, 
	line INTEGER NOT NULL, 
	municipality TEXT, 
	respondents INTEGER NOT NULL, 
	minimum DOUBLE NOT NULL, 
	median DOUBLE NOT NULL, 
	maximum DOUBLE NOT NULL, 
	weighting_effect DOUBLE NOT NULL, 
	PRIMARY KEY (estimation_id, line), 
	FOREIGN KEY(estimation_id) REFERENCES estimations (estimation_id)
);
INSERT INTO "weight_spreads" VALUES(1,1,NULL,20,1.0,2.5,5.5,1.2045611038223456024e+00);
INSERT INTO "weight_spreads" VALUES(1,2,'01004',11,1.0,2.5,3.33333333333333348136e+00,1.17916391742859882896e+00);
INSERT INTO "weight_spreads" VALUES(1,3,'2A004',9,1.0,2.75,5.5,1.1924024815161042845e+00);
INSERT INTO "weight_spreads" VALUES(2,1,NULL,12,2.0,2.83333333333333348136e+00,11.0,1.45025174188578853673e+00);
INSERT INTO "weight_spreads" VALUES(2,2,'01004',7,2.0,2.0,6.66666666666666696272e+00,1.32243767313019411346e+00);
INSERT INTO "weight_spreads" VALUES(2,3,'2A004',5,2.0,3.66666666666666696272e+00,11.0,1.36462018730489065276e+00);
INSERT INTO "weight_spreads" VALUES(3,1,NULL,23,9.49201463921818144875e-01,2.34061684757566323966e+00,6.18508395158102,1.31624133253191044623e+00);
INSERT INTO "weight_spreads" VALUES(3,2,'01004',11,9.49201463921818144875e-01,2.29337161905341702095e+00,2.69362835753575291519e+00,1.07335930240787247313e+00);
INSERT INTO "weight_spreads" VALUES(3,3,'2A004',9,1.79929714955174069324e+00,4.12338930105477263765e+00,6.18508395158102,1.13331498697112120765e+00);
INSERT INTO "weight_spreads" VALUES(3,4,'V',3,1.0,1.0,1.0,1.0);
INSERT INTO "weight_spreads" VALUES(4,1,NULL,11,2.91374898497405032671e+00,4.44619993534175339533e+00,1.06666666666658844771e+01,1.2122471253593054552e+00);
INSERT INTO "weight_spreads" VALUES(4,2,'01004',6,2.91374898497405032671e+00,4.12382678375262,4.44619993534175339533e+00,1.01678844664296708089e+00);
INSERT INTO "weight_spreads" VALUES(4,3,'2A004',5,3.55555555555707103465e+00,7.11111111111190208333e+00,1.06666666666658844771e+01,1.11570247933875532631e+00);
INSERT INTO "weight_spreads" VALUES(5,1,NULL,12,1.0,5.41666666666666607454e+00,11.0,1.44515922254527162671e+00);
INSERT INTO "weight_spreads" VALUES(5,2,'01004',5,2.0,5.33333333333333303727e+00,1.06666666666666660741e+01,1.29321116201582708704e+00);
INSERT INTO "weight_spreads" VALUES(5,3,'2A004',4,5.5,8.25,11.0,1.11111111111111116045e+00);
INSERT INTO "weight_spreads" VALUES(5,4,'V',3,1.0,1.0,2.0,1.125);
CREATE INDEX units_surveyed_arrivals ON units (address_id) WHERE late_arrival AND selected;
CREATE INDEX current_samples_by_municipality ON current_samples (municipality);
CREATE INDEX supersessions_by_run ON supersessions (run_id, municipality);
CREATE INDEX amendments_by_base ON amendments (base_run_id, municipality);
CREATE INDEX amended_addresses_by_unit ON amended_addresses (unit_run_id, municipality, address_id);
CREATE INDEX approved_samples_by_run ON approved_samples (run_id, municipality);
CREATE INDEX frame_addresses ON frame_blocks (frame_id);
CREATE INDEX current_samples_by_run ON current_samples (run_id, municipality);
CREATE INDEX frame_moves_by_destination ON frame_moves (destination);
CREATE INDEX regime_changes ON frame_municipalities (municipality, frame_id) WHERE regime_change IS NOT NULL;
CREATE VIEW v_frames AS
-- One row per frame, withdrawn or not.
-- rows_read = addresses + out_of_scope + set_aside + rows_filtered + rows_merged.
SELECT
    f.frame_id,
    f.source,
    f.rows_read,
    f.addresses,
    f.out_of_scope,
    f.set_aside,
    f.dwellings,
    f.municipalities,
    f.seed,
    f.content_hash,
    f.operator,
    f.imported_at,
    f.flow_run_id,
    CASE WHEN w.frame_id IS NULL THEN 'active' ELSE 'withdrawn' END AS status,
    f.rows_filtered,
    f.rows_merged,
    f.dwellings_set_aside,
    w.reason AS withdrawal_reason,
    w.operator AS withdrawn_by,
    w.withdrawn_at
FROM frames f
LEFT JOIN frame_withdrawals w ON w.frame_id = f.frame_id;
CREATE VIEW v_set_aside AS
-- One row per register row that an import set aside. A stored line has its part above 2^40.
SELECT
    frame_id,
    line % 1099511627776 AS line,
    address_id,
    reason,
    cells /*postgresql ::json*/ AS cells,
    part
FROM set_aside_rows;
CREATE VIEW v_regimes AS
-- One row per frame and municipality: whether it is sampled or counted in full, and in which group.
-- Subqueries, and not one grouped join, so that asking for a municipality reads only its own rows.
SELECT
    m.frame_id,
    m.municipality,
    m.region,
    CASE
        -- size_counts are those of the sampled addresses.
        WHEN CAST(m.size_counts AS TEXT) = '[]' THEN 'counted'
        WHEN EXISTS (
            SELECT 1 FROM frame_groups g
            WHERE g.frame_id = m.frame_id AND g.municipality = m.municipality
                AND g.counted_addresses > 0
        ) THEN 'mixed'
        ELSE 'sampled'
    END AS regime,
    (
        SELECT CASE WHEN COUNT(*) = 1 THEN MIN(g.rotation_group) END FROM frame_groups g
        WHERE g.frame_id = m.frame_id AND g.municipality = m.municipality
            AND g.counted_addresses > 0
    ) AS counted_group,
    m.dwellings,
    (
        SELECT CAST(SUM(g.counted_dwellings) AS BIGINT) FROM frame_groups g
        WHERE g.frame_id = m.frame_id AND g.municipality = m.municipality
    ) AS counted_dwellings,
    m.regime_change IS NOT NULL AS changed
FROM frame_municipalities m;
CREATE VIEW v_current_runs AS
-- One row per run that a municipality's current sample is made of: its base, and each amendment.
-- An amendment is joined on the whole key of current_samples. By its base alone, SQLite would read
-- all of that run's municipalities for each of the amendment's.
SELECT c.year, c.municipality, c.run_id, c.run_id AS base_run_id, r.kind, r.frame_id
FROM current_samples c
JOIN runs r ON r.run_id = c.run_id
UNION ALL
SELECT c.year, c.municipality, m.run_id, m.base_run_id, r.kind, r.frame_id
FROM runs r
CROSS JOIN amendments m
CROSS JOIN current_samples c
WHERE r.kind = 'amendment'
    AND r.run_id NOT IN (SELECT run_id FROM run_withdrawals)
    AND m.run_id = r.run_id
    AND c.year = r.year
    AND c.municipality = m.municipality
    AND c.run_id = m.base_run_id;
CREATE VIEW v_postponed_years AS
-- One row per year that was drawn, and that a design has skipped since.
-- The databases read JSON differently: PostgreSQL takes the start of that line, SQLite the end.
WITH standing AS (
    SELECT year, frame_id, design, kind
    FROM runs
    WHERE state = 'complete'
        AND kind <> 'amendment'
        AND run_id NOT IN (SELECT run_id FROM run_withdrawals)
),
-- An import tells of a postponement before the next draw does. A rerun keeps its own design,
-- so one from that frame does not end it.
undrawn_frame AS (
    SELECT design
    FROM frames
    WHERE frame_id > (SELECT MAX(frame_id) FROM standing WHERE kind = 'draw')
        AND frame_id NOT IN (SELECT frame_id FROM frame_withdrawals)
    ORDER BY frame_id DESC
    LIMIT 1
),
designs AS (
    SELECT year, design FROM standing UNION ALL SELECT NULL, design FROM undrawn_frame
)
SELECT DISTINCT s.year
FROM
    standing s,
    designs d,
    /*postgresql json_array_elements_text(d.design->'rotation'->'skipped_years') --*/ json_each(d.design, '$.rotation.skipped_years')
WHERE CAST(CAST(value AS TEXT) AS NUMERIC) = s.year AND (d.year IS NULL OR d.year > s.year);
CREATE VIEW v_runs AS
-- One row per complete run. An amendment's figures are those of its additions.
SELECT
    r.run_id,
    r.year,
    r.rotation_group,
    r.frame_id,
    r.seed,
    CASE
        WHEN w.run_id IS NOT NULL THEN 'withdrawn'
        WHEN NOT EXISTS (
            SELECT 1 FROM supersessions s
            WHERE s.superseded_run_id = r.run_id
                AND s.run_id NOT IN (SELECT run_id FROM run_withdrawals)
        ) THEN 'current'
        WHEN EXISTS (SELECT 1 FROM current_samples c WHERE c.run_id = r.run_id)
            THEN 'partly superseded'
        WHEN EXISTS (
            SELECT 1 FROM amendments m
            JOIN current_samples c
                ON c.year = r.year AND c.municipality = m.municipality AND c.run_id = m.base_run_id
            WHERE m.run_id = r.run_id
        ) THEN 'partly superseded'
        ELSE 'superseded'
    END AS status,
    r.reason,
    r.parent_run_id,
    r.seed_changed,
    r.first_seed,
    -- Subqueries, and not one grouped join, so that asking for a run reads only its own rows.
    (SELECT COUNT(*) FROM run_municipalities t WHERE t.run_id = r.run_id) AS municipalities,
    (
        SELECT COALESCE(SUM(addresses), 0) FROM run_municipalities t WHERE t.run_id = r.run_id
    ) AS addresses,
    (
        SELECT CAST(COALESCE(SUM(dwellings), 0) AS BIGINT)
        FROM run_municipalities t WHERE t.run_id = r.run_id
    ) AS dwellings,
    (
        SELECT COALESCE(SUM(sample_size), 0) FROM run_municipalities t WHERE t.run_id = r.run_id
    ) AS sample_size,
    (
        SELECT CAST(COALESCE(SUM(selected_dwellings), 0) AS BIGINT)
        FROM run_municipalities t WHERE t.run_id = r.run_id
    ) AS selected_dwellings,
    r.method_version,
    f.content_hash AS frame_hash,
    r.design_hash,
    r.result_hash,
    r.operator,
    r.completed_at,
    r.flow_run_id,
    r.kind,
    r.year IN (SELECT year FROM v_postponed_years) AS postponed,
    w.reason AS withdrawal_reason,
    w.operator AS withdrawn_by,
    w.withdrawn_at
FROM runs r
JOIN frames f ON f.frame_id = r.frame_id
LEFT JOIN run_withdrawals w ON w.run_id = r.run_id
WHERE r.state = 'complete';
CREATE VIEW v_struck AS
-- One row per address of a current draw, selected or not, that an amendment found to be gone.
SELECT
    r.year,
    x.unit_run_id AS run_id,
    x.municipality,
    x.address_type,
    x.position,
    x.address_id,
    x.dwellings,
    x.pi,
    x.selected,
    x.run_id AS struck_by
FROM amended_addresses x
JOIN runs r ON r.run_id = x.run_id
WHERE x.change = 'struck'
    AND x.run_id NOT IN (SELECT run_id FROM run_withdrawals)
    AND NOT EXISTS (
        SELECT 1 FROM amended_addresses later
        WHERE later.unit_run_id = x.unit_run_id
            AND later.municipality = x.municipality
            AND later.address_id = x.address_id
            AND later.run_id > x.run_id
            AND later.run_id NOT IN (SELECT run_id FROM run_withdrawals)
    )
    AND NOT EXISTS (
        SELECT 1 FROM supersessions s
        WHERE s.superseded_run_id = x.unit_run_id
            AND s.municipality = x.municipality
            AND s.run_id NOT IN (SELECT run_id FROM run_withdrawals)
    );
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
    s.selected_dwellings,
    r.year IN (SELECT year FROM v_postponed_years) AS postponed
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
    u.district,
    u.kept /*postgresql ::jsonb*/ AS kept,
    u.selection_rank,
    u.joint_out,
    u.joint_in,
    u.level_out,
    u.level_in,
    r.year IN (SELECT year FROM v_postponed_years) AS postponed
FROM runs r
CROSS JOIN units u
WHERE r.state = 'complete' AND u.run_id = r.run_id;
CREATE VIEW v_sample AS
-- One row per selected address. The weight expands to the rotation group, not the municipality.
SELECT
    run_id,
    year,
    municipality,
    address_type,
    rotation_group,
    position,
    address_id,
    dwellings,
    pi,
    selected,
    district,
    kept,
    selection_rank,
    joint_out,
    joint_in,
    level_out,
    level_in,
    1.0 / pi AS weight,
    postponed
FROM v_units
WHERE selected;
CREATE VIEW v_current_sample AS
-- One row per address that goes to the field: the current draw and its amendments, less the struck.
SELECT s.*
FROM current_samples c
JOIN v_sample s ON s.run_id = c.run_id AND s.municipality = c.municipality AND s.year = c.year
WHERE NOT EXISTS (
    SELECT 1 FROM v_struck x
    WHERE x.run_id = s.run_id AND x.municipality = s.municipality AND x.address_id = s.address_id
)
UNION ALL
SELECT s.*
FROM amendments m
JOIN v_sample s ON s.run_id = m.run_id AND s.municipality = m.municipality
JOIN current_samples c
    ON c.year = s.year AND c.municipality = m.municipality AND c.run_id = m.base_run_id
WHERE m.run_id NOT IN (SELECT run_id FROM run_withdrawals) AND NOT EXISTS (
    SELECT 1 FROM v_struck x
    WHERE x.run_id = s.run_id AND x.municipality = s.municipality AND x.address_id = s.address_id
);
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
-- One row per address that a rerun or an amendment added to the sample or removed from it.
-- Each branch counts +1 for an address in the sample afterwards and -1 for one in it before.
-- Grouping finds the changes in one pass, where an anti-join would need an index on address_id.
SELECT
    run_id,
    COALESCE(
        (
            SELECT MIN(s.superseded_run_id) FROM supersessions s
            WHERE s.run_id = counted.run_id AND s.municipality = counted.municipality
        ),
        MIN(unit_run_id)
    ) AS superseded_run_id,
    year,
    municipality,
    address_id,
    CASE WHEN SUM(step) > 0 THEN 'added' ELSE 'removed' END AS change,
    COALESCE(MIN(new_dwellings), MIN(old_dwellings)) AS dwellings
FROM (
    -- What the run selected.
    SELECT
        u.run_id, r.year, u.municipality, u.address_id, 1 AS step,
        u.dwellings AS new_dwellings,
        CAST(NULL AS INTEGER) AS old_dwellings,
        CAST(NULL AS INTEGER) AS unit_run_id
    FROM runs r
    JOIN units u ON u.run_id = r.run_id
    WHERE r.state = 'complete' AND r.kind <> 'draw' AND u.selected
    UNION ALL
    -- What an amendment struck or restored.
    SELECT
        x.run_id, r.year, x.municipality, x.address_id,
        CASE x.change WHEN 'struck' THEN -1 ELSE 1 END, NULL, x.dwellings, x.unit_run_id
    FROM amended_addresses x
    JOIN runs r ON r.run_id = x.run_id
    WHERE x.selected AND x.change <> 'moved'
    UNION ALL
    -- What a rerun superseded...
    SELECT s.run_id, r.year, s.municipality, u.address_id, -1, NULL, u.dwellings, NULL
    FROM supersessions s
    JOIN runs r ON r.run_id = s.run_id
    JOIN units u ON u.run_id = s.superseded_run_id AND u.municipality = s.municipality
    WHERE u.selected
    UNION ALL
    -- ...less what the amendments that stood at the time had struck from that.
    SELECT
        s.run_id, r.year, s.municipality, x.address_id,
        CASE x.change WHEN 'struck' THEN 1 ELSE -1 END, NULL, x.dwellings, NULL
    FROM supersessions s
    JOIN runs r ON r.run_id = s.run_id
    JOIN amended_addresses x
        ON x.unit_run_id = s.superseded_run_id AND x.municipality = s.municipality
    JOIN runs amendment ON amendment.run_id = x.run_id
    LEFT JOIN run_withdrawals w ON w.run_id = x.run_id
    WHERE x.selected
        AND x.change <> 'moved'
        AND amendment.publication < r.publication
        AND (w.run_id IS NULL OR w.publication > r.publication)
) counted
GROUP BY run_id, year, municipality, address_id
HAVING SUM(step) <> 0;
CREATE VIEW v_municipality_years AS
-- One row per municipality and survey year, from its current sample, with its amendments.
WITH parts AS (
    SELECT
        c.year, c.municipality, m.addresses, m.dwellings, m.sample_size, m.selected_dwellings,
        m.expected_dwellings,
        c.run_id,
        CASE WHEN c.kind = 'amendment' THEN 1 ELSE 0 END AS amendments,
        CASE WHEN c.kind = 'amendment' THEN m.sample_size ELSE 0 END AS added,
        0 AS struck,
        m.counted_addresses,
        m.counted_dwellings
    FROM v_current_runs c
    JOIN run_municipalities m ON m.run_id = c.run_id AND m.municipality = c.municipality
    UNION ALL
    SELECT
        year, municipality, -1, CAST(-dwellings AS BIGINT),
        CASE WHEN selected THEN -1 ELSE 0 END,
        CAST(CASE WHEN selected THEN -dwellings ELSE 0 END AS BIGINT),
        -dwellings * pi,
        run_id,
        0,
        0,
        CASE WHEN selected THEN 1 ELSE 0 END,
        CASE WHEN address_type = 'counted' THEN -1 ELSE 0 END,
        CAST(CASE WHEN address_type = 'counted' THEN -dwellings ELSE 0 END AS BIGINT)
    FROM v_struck
),
totals AS (
    SELECT
        year,
        municipality,
        CAST(SUM(addresses) AS INTEGER) AS addresses,
        CAST(SUM(dwellings) AS BIGINT) AS dwellings,
        CAST(SUM(sample_size) AS INTEGER) AS sample_size,
        CAST(SUM(selected_dwellings) AS BIGINT) AS selected_dwellings,
        SUM(expected_dwellings) AS expected_dwellings,
        MAX(run_id) AS last_run_id,
        SUM(amendments) AS amendments,
        SUM(added) AS added,
        SUM(struck) AS struck,
        CAST(SUM(counted_addresses) AS INTEGER) AS counted_addresses,
        CAST(SUM(counted_dwellings) AS BIGINT) AS counted_dwellings
    FROM parts
    GROUP BY year, municipality
)
SELECT
    t.year,
    t.municipality,
    r.rotation_group,
    c.run_id,
    last_run.frame_id,
    COALESCE(f.addresses, 0) AS frame_addresses,
    COALESCE(f.dwellings, 0) AS frame_dwellings,
    t.addresses,
    t.dwellings,
    t.sample_size,
    t.selected_dwellings,
    m.target_share,
    t.expected_dwellings / NULLIF(t.dwellings, 0) AS expected_share,
    CAST(t.selected_dwellings AS DOUBLE PRECISION) / NULLIF(t.dwellings, 0) AS achieved_share,
    m.rate,
    m.rate_limit,
    m.large_threshold,
    r.seed_changed,
    r.reason,
    t.amendments,
    t.added,
    t.struck,
    t.year IN (SELECT year FROM v_postponed_years) AS postponed,
    (
        SELECT regime FROM v_regimes g
        WHERE g.frame_id = last_run.frame_id AND g.municipality = t.municipality
    ) AS regime,
    t.counted_addresses,
    t.counted_dwellings
FROM totals t
JOIN current_samples c ON c.year = t.year AND c.municipality = t.municipality
JOIN runs r ON r.run_id = c.run_id
JOIN run_municipalities m ON m.run_id = c.run_id AND m.municipality = c.municipality
JOIN runs last_run ON last_run.run_id = t.last_run_id
-- A municipality that has merged away keeps its sample, and is in no frame.
LEFT JOIN frame_municipalities f
    ON f.frame_id = last_run.frame_id AND f.municipality = t.municipality;
CREATE VIEW v_cycle_coverage AS
-- One row per municipality and survey year: what the cycle that ends in that year has covered.
-- A cycle is as many years as there are rotation groups, not counting the skipped ones.
-- The databases read JSON differently: PostgreSQL takes the start of those lines, SQLite the end.
WITH RECURSIVE rotations AS (
    SELECT
        run_id,
        year,
        frame_id,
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
    SELECT r.run_id, r.frame_id, r.rotation_groups, earlier.year
    FROM rotations r
    JOIN (SELECT DISTINCT year FROM runs) earlier ON earlier.year <= r.year
    WHERE
        NOT EXISTS (SELECT 1 FROM skips s WHERE s.run_id = r.run_id AND s.year = earlier.year)
        AND r.year - earlier.year < r.rotation_groups + (
            SELECT COUNT(*) FROM skips s
            WHERE s.run_id = r.run_id AND s.year BETWEEN earlier.year AND r.year
        )
),
-- Each move, forwards in time from its giver, and backwards from its taker.
trades AS (
    SELECT source AS municipality, 1 AS forwards, frame_id, addresses FROM frame_moves
    UNION ALL
    SELECT destination, 0, frame_id, addresses FROM frame_moves
),
surveys AS (
    SELECT
        year,
        MIN(rotation_group) AS rotation_group,
        MIN(frame_id) AS first_frame_id,
        MAX(frame_id) AS last_frame_id
    FROM runs
    WHERE state = 'complete' AND run_id NOT IN (SELECT run_id FROM run_withdrawals)
    GROUP BY year
),
-- The years of its cycle that have no sample of a municipality that has ever traded addresses,
-- with the imports that lead from its own frames to theirs, forwards or backwards.
gaps AS (
    SELECT
        c.year,
        c.municipality,
        missed.year AS missed_year,
        missed.rotation_group,
        (
            SELECT f.addresses
            FROM runs r CROSS JOIN frame_municipalities f
            WHERE r.run_id = c.run_id AND f.frame_id = r.frame_id
                AND f.municipality = c.municipality
        ) AS addresses,
        way.forwards,
        CASE way.forwards WHEN 1 THEN own.first_frame_id ELSE missed.first_frame_id END AS since,
        CASE way.forwards WHEN 1 THEN missed.last_frame_id ELSE own.last_frame_id END AS up_to
    FROM current_samples c
    JOIN surveys own ON own.year = c.year
    JOIN cycle_years y ON y.run_id = c.run_id
    JOIN surveys missed ON missed.year = y.year
    CROSS JOIN (SELECT 0 AS forwards UNION ALL SELECT 1) way
    WHERE c.municipality IN (SELECT municipality FROM trades)
        AND NOT EXISTS (
            SELECT 1 FROM current_samples other
            WHERE other.year = missed.year AND other.municipality = c.municipality
        )
),
-- As in an estimate, such a year may have surveyed it under other codes if three quarters of its
-- addresses have moved, or all but five. They are followed, one import after another, up to a code
-- that the year has.
followed (year, municipality, missed_year, rotation_group, forwards, since, up_to, code) AS (
    SELECT
        g.year, g.municipality, g.missed_year, g.rotation_group, g.forwards, g.since, g.up_to,
        g.municipality
    FROM gaps g
    JOIN trades t
        ON t.municipality = g.municipality
        AND t.forwards = g.forwards
        AND t.frame_id > g.since
        AND t.frame_id <= g.up_to
    GROUP BY
        g.year, g.municipality, g.missed_year, g.rotation_group, g.forwards, g.since, g.up_to,
        g.addresses
    HAVING SUM(t.addresses) >= 0.75 * g.addresses OR SUM(t.addresses) >= g.addresses - 5
    UNION
    SELECT
        f.year, f.municipality, f.missed_year, f.rotation_group, f.forwards,
        CASE f.forwards WHEN 1 THEN t.frame_id ELSE f.since END,
        CASE f.forwards WHEN 1 THEN f.up_to ELSE t.frame_id - 1 END,
        CASE f.forwards WHEN 1 THEN t.destination ELSE t.source END
    FROM followed f CROSS JOIN frame_moves t
    WHERE (t.source = f.code OR t.destination = f.code)
        AND f.code = CASE f.forwards WHEN 1 THEN t.source ELSE t.destination END
        AND t.frame_id > f.since
        AND t.frame_id <= f.up_to
        AND NOT EXISTS (
            SELECT 1 FROM current_samples c WHERE c.year = f.missed_year AND c.municipality = f.code
        )
),
-- A municipality that took in another has no whole cycle if an earlier year left that one out. A
-- code that had itself been given addresses since may have been surveyed under theirs.
uneven AS (
    SELECT c.year, c.municipality
    FROM frame_moves t
    CROSS JOIN current_samples c
    CROSS JOIN cycle_years y
    CROSS JOIN surveys missed
    WHERE c.municipality = t.destination
        AND y.run_id = c.run_id
        AND missed.year = y.year
        AND missed.last_frame_id < t.frame_id
        AND t.frame_id <= (SELECT last_frame_id FROM surveys WHERE year = c.year)
        AND NOT EXISTS (
            SELECT 1 FROM current_samples s
            WHERE s.municipality = t.source AND s.year IN (c.year, missed.year)
        )
        AND EXISTS (
            SELECT 1 FROM current_samples s
            WHERE s.municipality = t.source AND s.year > missed.year AND s.year < c.year
        )
        AND NOT EXISTS (
            SELECT 1 FROM frame_moves given
            WHERE given.destination = t.source AND given.frame_id > missed.first_frame_id
        )
),
-- v_municipality_years is read once. Joined to itself, PostgreSQL would compare every pair of rows.
parts AS (
    SELECT
        c.year, c.municipality, seen.rotation_group, seen.year AS seen_year, y.rotation_groups,
        seen.addresses, seen.dwellings, seen.sample_size, seen.selected_dwellings,
        seen.frame_dwellings, seen.frame_id, 0 AS uneven
    FROM v_municipality_years seen
    CROSS JOIN current_samples c
    CROSS JOIN cycle_years y
    WHERE c.municipality = seen.municipality AND y.run_id = c.run_id AND y.year = seen.year
        -- A change of regime deals the groups again, so the cycle starts again too.
        AND NOT EXISTS (
            SELECT 1 FROM frame_municipalities x
            WHERE x.regime_change IS NOT NULL
                AND x.municipality = seen.municipality
                AND (x.frame_id > seen.frame_id) <> (x.frame_id > y.frame_id)
                AND x.frame_id NOT IN (SELECT frame_id FROM frame_withdrawals)
        )
    UNION ALL
    SELECT
        f.year, f.municipality, f.rotation_group, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0
    FROM followed f CROSS JOIN current_samples c
    WHERE c.year = f.missed_year AND c.municipality = f.code
    UNION ALL
    SELECT year, municipality, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1 FROM uneven
),
cycles AS (
    SELECT
        year,
        municipality,
        MIN(seen_year) AS first_year,
        MAX(rotation_groups) AS rotation_groups,
        COUNT(DISTINCT rotation_group) AS groups_seen,
        SUM(addresses) AS addresses,
        CAST(SUM(dwellings) AS BIGINT) AS dwellings,
        SUM(sample_size) AS sample_size,
        CAST(SUM(selected_dwellings) AS BIGINT) AS selected_dwellings,
        MAX(CASE WHEN seen_year = year THEN frame_dwellings END) AS frame_dwellings,
        MAX(CASE WHEN seen_year = year THEN frame_id END) AS frame_id,
        MAX(uneven) AS uneven
    FROM parts
    GROUP BY year, municipality
)
SELECT
    year,
    municipality,
    first_year,
    rotation_groups,
    groups_seen,
    -- Counted addresses need only the years of their own groups.
    uneven = 0 AND (
        groups_seen >= rotation_groups OR frame_dwellings > 0 AND NOT EXISTS (
            SELECT 1 FROM frame_groups g
            WHERE g.frame_id = cycles.frame_id AND g.municipality = cycles.municipality AND (
                g.addresses > g.counted_addresses OR g.addresses > 0 AND NOT EXISTS (
                    SELECT 1 FROM current_samples s CROSS JOIN runs r
                    WHERE s.municipality = cycles.municipality
                        AND s.year BETWEEN cycles.first_year AND cycles.year
                        AND r.run_id = s.run_id
                        AND r.rotation_group = g.rotation_group
                )
            )
        )
    ) AS complete,
    addresses,
    dwellings,
    sample_size,
    selected_dwellings,
    frame_dwellings,
    CAST(selected_dwellings AS DOUBLE PRECISION) / NULLIF(frame_dwellings, 0) AS covered_share,
    year IN (SELECT year FROM v_postponed_years) AS postponed,
    (
        SELECT regime FROM v_regimes g
        WHERE g.frame_id = cycles.frame_id AND g.municipality = cycles.municipality
    ) AS regime
FROM cycles;
CREATE VIEW v_estimations AS
-- One row per stored estimate or table. It is 'withdrawn' once it, or a run or a frame that it
-- rests on, is. It is 'superseded' while anything in its scope is not as it was.
-- Each test seeks in a key, so that the work follows the number of the estimation's own samples.
WITH scope_runs AS (
    SELECT
        n.estimation_id,
        n.is_whole,
        r.run_id,
        MIN(r.frame_id) OVER (PARTITION BY n.estimation_id) AS first_frame_id,
        r.publication <= n.publication
            AND (w.run_id IS NULL OR w.publication > n.publication) AS stood,
        w.run_id IS NULL AS stands
    FROM estimations n
    JOIN runs r
        ON r.state = 'complete'
        AND ',' || n.scope_years || ',' LIKE '%,' || CAST(r.year AS TEXT) || ',%'
    LEFT JOIN run_withdrawals w ON w.run_id = r.run_id
),
changes AS (
    SELECT * FROM scope_runs WHERE stood <> stands
),
-- An estimation of some municipalities also depends on those that they traded addresses with.
watched AS (
    SELECT c.estimation_id, c.run_id, used.municipality
    FROM changes c CROSS JOIN estimation_samples used
    WHERE NOT c.is_whole AND used.estimation_id = c.estimation_id
    UNION ALL
    SELECT c.estimation_id, c.run_id, t.destination
    FROM changes c CROSS JOIN estimation_samples used CROSS JOIN frame_moves t
    WHERE NOT c.is_whole AND used.estimation_id = c.estimation_id
        AND t.source = used.municipality AND t.frame_id > c.first_frame_id
    UNION ALL
    SELECT c.estimation_id, c.run_id, t.source
    FROM changes c CROSS JOIN estimation_samples used CROSS JOIN frame_moves t
    WHERE NOT c.is_whole AND used.estimation_id = c.estimation_id
        AND t.destination = used.municipality AND t.frame_id > c.first_frame_id
),
outdated AS (
    SELECT estimation_id FROM changes WHERE is_whole
    UNION ALL
    -- The run drew or amended the municipality, ended its sample, or changed one of its lines.
    SELECT estimation_id
    FROM watched c
    WHERE EXISTS (
        SELECT 1 FROM run_municipalities m
        WHERE m.run_id = c.run_id AND m.municipality = c.municipality
    ) OR EXISTS (
        SELECT 1 FROM supersessions s WHERE s.run_id = c.run_id AND s.municipality = c.municipality
    ) OR EXISTS (
        SELECT 1 FROM amended_addresses a
        WHERE a.run_id = c.run_id AND a.municipality = c.municipality
    )
    UNION ALL
    -- One of its years was postponed, or no longer is.
    SELECT n.estimation_id
    FROM estimations n
    JOIN (SELECT DISTINCT year FROM runs) y
        ON ',' || n.scope_years || ',' LIKE '%,' || CAST(y.year AS TEXT) || ',%'
    WHERE (y.year IN (SELECT year FROM v_postponed_years))
        <> (',' || n.postponed_years || ',' LIKE '%,' || CAST(y.year AS TEXT) || ',%')
),
statuses AS (
    SELECT
        n.estimation_id,
        CASE
            WHEN n.estimation_id IN (SELECT estimation_id FROM estimation_withdrawals) OR EXISTS (
                SELECT 1 FROM estimation_samples used
                WHERE used.estimation_id = n.estimation_id
                    AND used.run_id IN (SELECT run_id FROM run_withdrawals)
            ) OR EXISTS (
                SELECT 1
                FROM frame_withdrawals w
                WHERE w.frame_id = n.map_frame_id
                    OR ',' || n.calibration_frame_ids || ','
                        LIKE '%,' || CAST(w.frame_id AS TEXT) || ',%'
            ) THEN 'withdrawn'
            WHEN n.estimation_id IN (SELECT estimation_id FROM outdated) THEN 'superseded'
            ELSE 'current'
        END AS status
    FROM estimations n
    -- Neither limit is ever reached. They keep either database from working out the status anew
    -- for each use of it, and for each row of a view that joins this one.
    LIMIT 2147483647
)
SELECT
    n.estimation_id,
    CASE
        WHEN EXISTS (SELECT 1 FROM table_columns t WHERE t.estimation_id = n.estimation_id)
            THEN 'table'
        WHEN EXISTS (SELECT 1 FROM populations p WHERE p.estimation_id = n.estimation_id)
            THEN 'population'
        ELSE 'estimate'
    END AS kind,
    s.status,
    n.first_year,
    n.last_year,
    n.reference_year,
    n.run_ids,
    n.groups_seen,
    n.rotation_groups,
    n.method,
    n.confidence,
    n.calibration_frame_ids,
    n.nonresponse,
    n.responses,
    n.responses_hash,
    n.row_id,
    CAST(n.options AS TEXT) AS options,
    CAST(n.warnings AS TEXT) AS warnings,
    n.operator,
    n.estimated_at,
    CAST(n.findings AS TEXT) AS findings,
    a.approval_id IS NOT NULL AS approved,
    a.approval_id,
    a.operator AS approved_by,
    a.approved_at,
    w.reason AS withdrawal_reason,
    w.operator AS withdrawn_by,
    w.withdrawn_at
FROM statuses s
JOIN estimations n ON n.estimation_id = s.estimation_id
LEFT JOIN estimation_withdrawals w ON w.estimation_id = n.estimation_id
-- An approval counts only while its estimation is current.
LEFT JOIN estimation_approvals a ON s.status = 'current' AND a.approval_id = (
    SELECT MAX(approval_id) FROM estimation_approvals WHERE estimation_id = n.estimation_id
)
LIMIT 2147483647;
CREATE VIEW v_estimates AS
-- One row per stored estimate, with the status of its estimation.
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
    n.status,
    n.run_ids,
    n.groups_seen,
    n.rotation_groups,
    n.calibration_frame_ids,
    n.nonresponse,
    n.responses,
    n.responses_hash,
    n.warnings,
    n.operator,
    n.estimated_at,
    n.reference_year,
    e.quantile,
    n.row_id,
    n.approved,
    e.change,
    e.change_standard_error,
    e.change_lower,
    e.change_upper
FROM v_estimations n
JOIN estimates e ON e.estimation_id = n.estimation_id;
CREATE VIEW v_table_cells AS
-- One row per cell or margin of a stored table. A margin has no category for what it adds up.
SELECT
    c.estimation_id,
    c.line,
    c.is_margin,
    t.column_1,
    c.category_1,
    t.column_2,
    c.category_2,
    t.column_3,
    c.category_3,
    t.column_4,
    c.category_4,
    t.column_5,
    c.category_5,
    t.column_6,
    c.category_6,
    t.column_7,
    c.category_7,
    t.column_8,
    c.category_8,
    c.count,
    c.standard_error,
    c.cv,
    c.lower,
    c.upper,
    c.share,
    c.share_standard_error,
    c.share_lower,
    c.share_upper,
    c.addresses,
    c.sample_rows,
    c.reliability,
    n.confidence,
    n.first_year,
    n.last_year,
    n.reference_year,
    n.status,
    n.approved
FROM v_estimations n
JOIN (
    SELECT
        estimation_id,
        MAX(CASE WHEN position = 1 THEN name END) AS column_1,
        MAX(CASE WHEN position = 2 THEN name END) AS column_2,
        MAX(CASE WHEN position = 3 THEN name END) AS column_3,
        MAX(CASE WHEN position = 4 THEN name END) AS column_4,
        MAX(CASE WHEN position = 5 THEN name END) AS column_5,
        MAX(CASE WHEN position = 6 THEN name END) AS column_6,
        MAX(CASE WHEN position = 7 THEN name END) AS column_7,
        MAX(CASE WHEN position = 8 THEN name END) AS column_8
    FROM table_columns
    GROUP BY estimation_id
) t ON t.estimation_id = n.estimation_id
JOIN table_cells c ON c.estimation_id = n.estimation_id;
CREATE VIEW v_response_rates AS
-- One row per estimation, municipality and year. Addresses out of scope are in neither rate.
SELECT
    r.estimation_id,
    r.municipality,
    r.year,
    r.selected,
    r.responded,
    r.no_response,
    r.out_of_scope,
    CAST(r.responded AS DOUBLE PRECISION) / NULLIF(r.responded + r.no_response, 0)
        AS response_rate,
    r.weighted_responded / NULLIF(r.weighted_responded + r.weighted_no_response, 0)
        AS weighted_response_rate,
    n.status,
    n.approved,
    r.dwellings_responded,
    r.dwellings_no_response,
    r.dwellings_vacant,
    CAST(r.dwellings_responded AS DOUBLE PRECISION)
        / NULLIF(r.dwellings_responded + r.dwellings_no_response, 0) AS dwelling_response_rate
FROM v_estimations n
JOIN response_rates r ON r.estimation_id = n.estimation_id;
CREATE VIEW v_weights AS
-- One row per responding address of each estimation whose final weights were kept.
SELECT
    w.estimation_id,
    w.address_id,
    w.year,
    w.municipality,
    w.weight,
    n.reference_year,
    n.status,
    n.approved
FROM v_estimations n
JOIN estimation_weights w ON w.estimation_id = n.estimation_id;
CREATE VIEW v_weight_spreads AS
-- How unequal an estimation's final weights are: over the whole, and in each municipality.
SELECT
    s.estimation_id,
    s.municipality,
    s.respondents,
    s.minimum,
    s.median,
    s.maximum,
    s.weighting_effect,
    n.status,
    n.approved
FROM v_estimations n
JOIN weight_spreads s ON s.estimation_id = n.estimation_id;
CREATE VIEW v_populations AS
-- One row per stored population and municipality. Its totals are in v_estimates.
SELECT
    p.estimation_id,
    n.reference_year AS year,
    p.municipality,
    p.region,
    p.population,
    p.standard_error,
    p.lower,
    p.upper,
    n.confidence,
    p.method,
    p.first_year,
    p.last_year,
    p.in_dwellings,
    p.added,
    p.dwellings,
    n.status,
    n.approved
FROM v_estimations n
JOIN populations p ON p.estimation_id = n.estimation_id;
CREATE VIEW v_events AS
-- One row per import, draw, rerun, amendment, withdrawal, approval and estimation, oldest first.
SELECT
    event_id,
    kind,
    occurred_at,
    operator,
    year,
    frame_id,
    run_id,
    estimation_id,
    approval_id,
    reason,
    overridden_approval_id,
    reconstructed,
    previous_hash,
    event_hash,
    seals
FROM events;
CREATE VIEW v_approvals AS
-- One row per sample that an approval covers: a run's result in one municipality.
SELECT
    a.approval_id,
    a.year,
    s.municipality,
    s.run_id,
    s.result_hash,
    a.sample_hash,
    a.note,
    a.operator,
    a.approved_at
FROM approvals a
JOIN approved_samples s ON s.approval_id = a.approval_id;
COMMIT;
