# The public names, for type checkers. __init__.py reads this list too.
from tirage_flows.amend_flow import amend_flow as amend_flow
from tirage_flows.annual_draw_flow import annual_draw_flow as annual_draw_flow
from tirage_flows.draw_flow import draw_flow as draw_flow
from tirage_flows.import_flow import import_flow as import_flow
from tirage_flows.rerun_flow import rerun_flow as rerun_flow
from tirage_pipeline.audit.status import status as status
from tirage_pipeline.audit.verify import verify as verify
from tirage_pipeline.estimation.estimating import estimate as estimate
from tirage_pipeline.estimation.estimating import export_replicates as export_replicates
from tirage_pipeline.estimation.estimating import table as table
from tirage_pipeline.estimation.export.joint import export_joint as export_joint
from tirage_pipeline.estimation.population.job import population as population
from tirage_pipeline.frames.init.initializing import init as init
from tirage_pipeline.jobs.amending import amend as amend
from tirage_pipeline.jobs.approving import approve as approve
from tirage_pipeline.jobs.drawing import draw as draw
from tirage_pipeline.jobs.drawing import rerun as rerun
from tirage_pipeline.jobs.importing import import_frame as import_frame
from tirage_pipeline.jobs.withdrawing import withdraw as withdraw
from tirage_pipeline.planning.comparison import compare as compare
from tirage_pipeline.planning.comparison import compare_paper as compare_paper
from tirage_pipeline.planning.precision import precision as precision
from tirage_pipeline.reports.export.frame import export_frame as export_frame
from tirage_pipeline.reports.export.sample import export_sample as export_sample
from tirage_pipeline.reports.html.report import report as report
from tirage_pipeline.reports.html.report import write_report as write_report
from tirage_pipeline.store.data_frames import read_current_sample as read_current_sample
from tirage_pipeline.store.data_frames import read_estimates as read_estimates
from tirage_pipeline.store.data_frames import read_estimations as read_estimations
from tirage_pipeline.store.data_frames import read_frame as read_frame
from tirage_pipeline.store.data_frames import read_frames as read_frames
from tirage_pipeline.store.data_frames import read_joint_probabilities as read_joint_probabilities
from tirage_pipeline.store.data_frames import read_populations as read_populations
from tirage_pipeline.store.data_frames import read_runs as read_runs
from tirage_pipeline.store.data_frames import read_sample as read_sample
from tirage_pipeline.store.data_frames import read_strata as read_strata
from tirage_pipeline.store.data_frames import read_units as read_units
from tirage_pipeline.tabular.sources import DatabaseSource as DatabaseSource
from tirage_sampling.designs.by_name import design_variance as design_variance
from tirage_sampling.designs.by_name import joint_probabilities as joint_probabilities
from tirage_sampling.designs.by_name import (
    simulate_joint_probabilities as simulate_joint_probabilities,
)
from tirage_sampling.designs.by_name import simulate_variance as simulate_variance
from tirage_sampling.designs.classical import simple_random as simple_random
from tirage_sampling.designs.classical import systematic as systematic
from tirage_sampling.designs.criteria import design_effect as design_effect
from tirage_sampling.designs.criteria import eigenvalue_dispersion as eigenvalue_dispersion
from tirage_sampling.designs.criteria import entropy as entropy
from tirage_sampling.designs.criteria import kl_divergence as kl_divergence
from tirage_sampling.designs.criteria import max_design_effect as max_design_effect
from tirage_sampling.designs.cube import cube as cube
from tirage_sampling.designs.markov import deville_systematic as deville_systematic
from tirage_sampling.designs.markov import markov_chain as markov_chain
from tirage_sampling.designs.microstrata import microstrata as microstrata
from tirage_sampling.estimators.stratum_total import estimate_total as estimate_total
from tirage_sampling.estimators.variance_methods import (
    BiasedVarianceWarning as BiasedVarianceWarning,
)
from tirage_sampling.pivotal import ordered_pivotal as ordered_pivotal
from tirage_sampling.pivotal import randomized_pivotal as randomized_pivotal
from tirage_sampling.probabilities import inclusion_probabilities as inclusion_probabilities
from tirage_schemas.design import Design as Design
from tirage_schemas.design import ReadOptions as ReadOptions
from tirage_schemas.design_file import load_design as load_design
from tirage_schemas.errors import InputError as InputError
from tirage_schemas.errors import TirageError as TirageError

__version__: str
