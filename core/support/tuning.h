#pragma once

#include <array>
#include <cstddef>
#include <utility>

// The solver's tuning constants, each with its reason. They decide how long a run takes and how much memory it needs,
// never whether its answer is right. Work is counted in rough nanoseconds (core/dual/storage/work.h).
namespace tightrope::tuning
{

// The ascent of the dual (core/confine, core/dual)
namespace ascent
{
/// A checkpoint rounds and looks for a stall, which costs about two iterations.
constexpr int iterationsPerCheckpoint = 10;
/// Iterations over which a stall is judged, since momentum makes single ones uneven.
constexpr int stallWindow = 20;
/// Enough for the nodes to win their margins back.
constexpr int postProcessingIterations = 10;
/// For `auto`, which comes back to the ascent anyway.
constexpr int quickPostProcessingIterations = 2;
/// More sweeps on the doubts alone gain little until the rest has heard of them.
constexpr int maxFocusedSweeps = 20;
/// Momentum keeps a second copy of the messages.
constexpr std::size_t maxMomentumMessages = 30'000'000;
/// Fewer nodes are not worth a thread.
constexpr int minParallelNodes = 512;
/// A sweep over scattered nodes asks for a node's memory this many nodes early, and for at most this many values.
constexpr int prefetchDistance = 3;
constexpr int maxPrefetched = 128;
/// Less work does not pay for starting a thread.
constexpr double minBlockWork = 5e5;
} // namespace ascent

// A warm start after a small change (core/confine/mending)
namespace mending
{
/// The margin round the doubts, in steps. It is narrower if it would take many of the nodes, and wider if few.
constexpr int usualMargin = 3;
constexpr int maxMargin = 12;
constexpr double fewNodes = 0.05;
constexpr double manyNodes = 0.25;
/// From this share on, the ordinary ascent is quicker.
constexpr double tooManyNodes = 0.5;
/// A step is the sweeps between two looks at the doubts. Its work is this share of a whole iteration's.
constexpr double iterationsPerStep = 0.6;
constexpr int maxSweepsPerStep = 40;
constexpr int maxSteps = 30;
constexpr double overshoot = 0.8;
/// The search begins once a step leaves this share of the gap. On few doubts it is cheap, so it begins sooner.
constexpr double stallShare = 0.95;
constexpr int fewDoubts = 64;
constexpr double stallShareOfFew = 0.4;
/// B's margin round the doubts, and the search's budget, after which the ordinary ascent takes over.
constexpr int searchMargin = 2;
constexpr double searchIterations = 30;
constexpr double noiseShare = 0.01;
} // namespace mending

// Linear factors in the dual (core/dual)
namespace linear
{
/// What is left of one becomes a table, which messages and elimination can use, once it is this small.
constexpr double maxEntriesInASearch = 64;
/// The costs that a price moves, as a multiple of the bound. More would leave rounding errors above the allowance.
constexpr double maxMovedShare = 100;
} // namespace linear

// Iterations in single precision (core/dual/ascent)
namespace pictures
{
/// A smaller picture does not repay the copy of its messages.
constexpr int minNodes = 500;
/// The last of a batch go without momentum, which leaves a valid bound.
constexpr int settlingIterations = 2;
/// A batch ends this many rough iterations before the time limit, so that its bound still counts.
constexpr double closingIterations = 10;
/// A checkpoint costs about ten iterations, so a batch has as many as went before it, between these two or a fifth.
constexpr int leastBatch = 15;
constexpr int usualBatch = 40;
/// Single precision must still resolve the small costs beside the cap.
constexpr double largestCap = 1e4;
/// Other tables than bands are copied entry by entry. That pays only on a large graph.
constexpr int minDenseNodes = 10'000;
/// Their larger entries are cut down to this. Messages that large are on labels that no longer matter.
constexpr float denseCap = 1e6F;
constexpr float momentum = 0.85F;
/// Annealing takes this many iterations, in batches that each end with a bound. The last few have no temperature.
constexpr int annealingIterations = 220;
constexpr int annealingBatches = 4;
constexpr int hardeningIterations = 10;
/// Its first temperature as a share of the usual table's strength, and its last as a share of the first.
constexpr double warmestShare = 0.03;
constexpr double cooling = 0.02;
/// Soft minima bear more of it.
constexpr float annealingMomentum = 0.9F;
/// Expansion comes before the ascent if the own costs of this share of the nodes tie most of their labels.
constexpr double tiedShare = 0.75;
/// It takes a few cuts for each label.
constexpr int maxEarlyLabels = 32;
/// Otherwise it gets the whole picture only if the gap after a batch is this share of the bound's rise so far.
constexpr double wideGapShare = 0.2;
/// A larger component is left to branching, neighbourhoods and squares.
constexpr double maxExpandedEntries = 2e6;
/// Later passes over the labels hardly move anything.
constexpr int maxExpansionPasses = 3;
/// Expansion keeps a flow for each label and edge only up to this many.
constexpr std::size_t maxKeptFlows = 10'000'000;
} // namespace pictures

// Tightening a picture by its smallest cycles (core/search/squares)
namespace squares
{
/// A smaller component is soon searched.
constexpr int leastNodes = 100;
/// With more neighbours than in a picture with diagonals, the cycles are too many.
constexpr int maxDegree = 8;
/// For each node, a lattice has about this many of them or more.
constexpr double leastCyclesPerNode = 0.3;
/// Costs are cut down to this many usual strengths, which single precision holds beside the small ones.
constexpr double capStrengths = 30;
/// Each step goes this much further than to the best values for its own block. From about 1.7 it diverges.
constexpr float overRelaxation = 1.5F;
/// The first temperature as a share of the usual table's strength, and the last as a share of the first.
constexpr double warmestShare = 0.0015;
constexpr double cooling = 0.025;
/// A cooling has this many iterations for each node across the component, taken as a square.
constexpr double iterationsPerWidth = 7;
/// Between two bounds, each of which costs about three.
constexpr int iterationsPerStep = 25;
/// Rounding goes on for this share of a cooling, while each node's lead grows by this share in each iteration.
constexpr double roundingShare = 0.3;
constexpr float reinforcement = 0.03F;
/// B gets the nodes whose lead is below this share of the usual strength, and a margin, since costs need room to move.
constexpr double nearTieShare = 0.006;
constexpr int margin = 3;
} // namespace squares

// The rounds of Algorithm 2 (core/confine)
namespace rounds
{
/// B grows by this share of a component, so that few rounds reach any size.
constexpr double growthShare = 0.4;
/// The push into B begins this many steps inside A.
constexpr int pushLayers = 3;
/// Each component may use this much of a shared budget, since most need far less.
constexpr double minBudgetShare = 0.05;
/// A search longer than this many iterations goes on only while its labels agree with A.
constexpr double patientIterations = 30;
/// The labels in play are counted for a watcher whenever the work has grown by this factor.
constexpr double countSpacing = 1.5;
/// No labeling is held back for more work, which is about a tenth of a second.
constexpr double longestWait = 1e8;
/// Any search is worth this much work.
constexpr double minSearchBudget = 1e6;
/// Costs closer than this count as tied, since rounding errors could order them.
constexpr double tieMargin = 1e-9;
/// Small components are tightened together up to this size: each LP has a price, and a large one is quadratic.
constexpr int nodesPerBundle = 1500;
/// Rounds this cheap go on after the bounds have met, so that a small model shows the whole method.
constexpr double negligibleWork = 1e6;
/// Of the round's search, so that repairs never take most of a run.
constexpr double repairShare = 0.5;
/// Each picture of the costs is a copy of the dual, and a trace keeps them all.
constexpr std::size_t maxShownCosts = 5000;
/// Each fine step is such a copy too.
constexpr int maxFineSteps = 3000;
} // namespace rounds

// Partial optimality (core/confine)
namespace persistency
{
/// The nodes of a larger table keep their labels, since it would have to be written out.
constexpr double maxTableSize = 1 << 20;
/// Enough to show which labels stand in the way of the proof.
constexpr int iterationsPerStep = 15;
/// After this many steps without a label to give up, all the unproved ones are given up.
constexpr int maxIdleSteps = 10;
} // namespace persistency

// The sharing of work (core/search)
namespace portfolio
{
/// Of the work so far, which keeps the number of turns logarithmic.
constexpr double turnShare = 0.05;
/// Shorter turns would mostly pay for taking a technique up again.
constexpr double shortestTurn = 2e6;
/// The caller is asked whether it still wants the answer each time the work has grown this much.
constexpr double pauseGrowth = 3;
/// A longer first dive is preceded by a finder, whose labeling then prunes it.
constexpr double longDive = 3e8;
/// Of that dive, for the finder.
constexpr double headStartShare = 0.3;
/// Gaps are compared as foreseen for this many times the work so far.
constexpr double foresight = 8;
/// The trend of a bound is taken over this much growth of the work.
constexpr double trendSpan = 8;
/// A prover's share falls with this power of its gap over the best one's.
constexpr double sharpness = 4;
/// This power of the share of the gap that is foreseen to stay measures a stall. A search that leaves half often ends.
constexpr double stallPower = 6;
/// A long one has had its chance, so from `workPerBoost` on the power falls with the work, down to this.
constexpr double leastStallPower = 2;
/// Of the best prover's, since a trend can turn.
constexpr double leastProverShare = 0.05;
/// For a finder that has long found nothing.
constexpr double leastFinderShare = 0.06;
/// For a finder that has just been successful.
constexpr double fullFinderShare = 0.2;
/// A better labeling counts as a success if it closes this share of the gap.
constexpr double leastSuccess = 1e-4;
/// A finder keeps its full share until it has worked this many times as long as at its last success.
constexpr double successSpan = 3;
/// If more than the first share of the gap is foreseen to stay, no proof is in sight, and finders get this many times
/// more.
constexpr std::array<std::pair<double, double>, 2> finderBoosts{{{0.98, 16}, {0.7, 5}}};
/// Otherwise their shares grow with the work, since a long search is likely to be stopped short of a proof.
constexpr double workPerBoost = 2e9;
/// But only this far, since a proof is still expected.
constexpr double maxBoostByWork = 3;
/// A turn is charged at least this share of what it was given, or one that does nothing would come round for ever.
constexpr double leastCharge = 0.01;
/// While a relaxation foresees less than this share of the search's gap, the least shares shrink with it.
constexpr double leadingGapShare = 0.5;
/// They shrink no further than to this part, so that none is starved for good.
constexpr double leastFollowerShare = 0.1;
/// Before a technique copies the problem, to drop the labels that the gap rules out.
constexpr int settlingIterations = 20;
/// Of an iteration. A smaller problem mostly ends in its first dive, sooner than a worker has started.
constexpr double leastWorkForAnLp = 2e4;
} // namespace portfolio

// Branch and cut (core/search/constraints)
namespace cuts
{
/// A larger LP takes Clp longer than the other techniques need to get far.
constexpr double maxColumns = 500'000;
/// Of the tables that are read for conflicts.
constexpr double maxEntries = 2e7;
/// On a problem of constraints it works alone until it branches, or for this long.
constexpr double maxWorkAlone = 1e9;
/// Its share of the work there until it branches, beside a share of 1 for each search.
constexpr double leadingShare = 10;
/// A long solve is broken off after this many, so that its bound is shown.
constexpr int pivotsPerStep = 5000;
/// Only numerical trouble needs more rounds.
constexpr int maxCliqueRounds = 200;
/// A fractional search node gets this many rounds of cliques.
constexpr int roundsPerNode = 2;
/// A row that was slack this often in a row is dropped. It comes back if it is violated.
constexpr int slackSolvesAtTheRoot = 3;
constexpr int slackSolvesInTheTree = 20;
/// Cuts have stalled when this many rounds have closed less than this share of the gap.
constexpr int stallRounds = 5;
constexpr double stallShare = 0.02;
constexpr int maxCutRounds = 100;
constexpr int maxNestedRounds = 5;
/// A cut from a value nearer to a whole number would rest on Clp's last digits.
constexpr double leastFraction = 0.01;
/// The fractional columns from which a round makes cuts.
constexpr int maxSources = 300;
/// A cut in whole numbers lets the next round cut deeper, but large ones trouble Clp.
constexpr long maxWholeCoefficient = 1000;
/// Long cuts slow every pivot.
constexpr int maxLength = 1000;
constexpr double entriesPerRound = 10'000;
/// A shallower cut, or one more parallel to a deeper one, hardly moves the point.
constexpr double leastDepth = 1e-3;
constexpr double maxCosine = 0.7;
/// The LP is built anew without its fixed columns once no more than this share is free.
constexpr double shrinkBelowShare = 0.6;
/// A column is probed until each side has been seen this often, with these limits for each search node.
constexpr int reliableCount = 2;
constexpr int maxProbes = 10;
constexpr int maxNestedProbes = 0;
constexpr int pivotsPerProbe = 30;
/// Choosing a label settles more than ruling it out, so dives lean to that.
constexpr double roundUpAbove = 0.3;
/// A dive ends when it has lost this share of the gap.
constexpr double diveShare = 0.3;
/// The share of the work for nested searches, which falls to the second while they find nothing.
constexpr double labelingShare = 0.4;
constexpr double leastLabelingShare = 0.05;
/// What one of them gets: this share of all work so far, and at least that.
constexpr double nestedShare = 0.15;
constexpr double leastNestedWork = 2e7;
} // namespace cuts

// Labelings of packing problems (core/search/constraints)
namespace packing
{
/// It has this share, beside 1 for each search, for this much work. Then it earns one as other finders do.
constexpr double share = 2;
constexpr double workOnCredit = 2e9;
/// A run cools from the first to the second share of an item's gain.
constexpr double hot = 0.5;
constexpr double cold = 0.2;
/// Then by this factor for each sweep, until the least gains have settled too.
constexpr double quenching = 0.9;
/// Many short runs, each fused with the best labeling, get further than a few long ones.
constexpr double firstSweeps = 30;
constexpr double sweepGrowth = 1.01;
} // namespace packing

// Problems as one matrix (core/search/dense)
namespace dense
{
/// The matrix of a larger one takes too much memory, and its factorization too long.
constexpr int maxChoices = 2000;
/// The measured price of writing an entry.
constexpr double workPerEntry = 6;
} // namespace dense

namespace tabu
{
/// A walk starts from up to this share of the best labeling.
constexpr double mostKept = 0.9;
/// Its length. Many short walks with different tenures are safer than a long one.
constexpr int stepsPerNode = 20;
/// Cuts like tenures near the least, and assignments near this many times that.
constexpr double leastTenure = 0.03;
constexpr double tenureRange = 30;
} // namespace tabu

// The semidefinite relaxation (core/search/semidefinite)
namespace semidefinite
{
/// With more than two labels, an iteration on more takes too long for Stop to wait.
constexpr int maxChoices = 1300;
/// Squares of larger costs would overflow in single precision.
constexpr double maxGap = 1e15;
/// For all the matrices of one thread.
constexpr double bytesPerEntry = 100;
/// The measured price of loading OpenBLAS.
constexpr double loadingWork = 5e6;
/// A problem that was too large is looked at again once its gap has fallen to this share.
constexpr double remeasuringShare = 0.6;
/// Its share of the work until it leads or has had this many checks, and that while the others make no headway.
constexpr int trialChecks = 6;
constexpr double trialShare = 0.04;
constexpr double shareAtAStall = 1.5;
/// The problem is taken as it is if the gap leaves this share of its labels, and no cost exceeds this many gaps.
constexpr double wholeShare = 0.9;
constexpr double mostGaps = 10;
/// Of the gap, what a check gives up for better bounds on the choices.
constexpr double slackShare = 0.02;
/// A branch starts again on fewer choices once it has dropped this share, since an iteration is cubic in them.
constexpr double restartShare = 0.08;
/// Of the work on the relaxation, for rounding it, and the tenure of the short walk that follows.
constexpr double roundingShare = 0.04;
constexpr double polishingTenure = 0.1;
/// For the solutions that open branches start from.
constexpr double maxStateBytes = 6e7;
} // namespace semidefinite

// With any number of labels
namespace labelLifting
{
/// The constant that stands beside the labels' weights. At 1, its row would count too little in the projections.
constexpr float lead = 2;
/// Each iteration goes this much further than its projection, as is usual for ADMM.
constexpr float overshoot = 1.6;
/// Times a usual eigenvalue of the costs.
constexpr double firstPenalty = 0.3;
/// The penalty is set this often at first, to this share of its balance, since the bound likes a low one.
constexpr int iterationsPerBalancing = 5;
constexpr double balance = 0.6;
/// Beside the eigenvectors that count, this many are followed. With a dozen, the bounds of the checks waver.
constexpr int spareVectors = 32;
/// Following a larger share of all is no faster than a full decomposition.
constexpr double mostFollowed = 0.33;
/// A check costs about two full decompositions.
constexpr int iterationsPerCheck = 10;
/// A branch is split if the trend of so many checks would not close its gap within so many iterations. The root is
/// more patient, since all branches inherit what it gains.
constexpr int checks = 1;
constexpr double horizon = 60;
constexpr int patientChecks = 3;
constexpr double patientHorizon = 150;
} // namespace labelLifting

// With two labels
namespace cutLifting
{
/// The vectors have this many entries for each root of their number, which exceeds the rank of a solution.
constexpr double rankFactor = 2.2;
/// Added to each entry at a start, so that the rank can grow again.
constexpr double noise = 0.03;
/// It is added again where the square of the gradient is below this.
constexpr float flatGradient = 1e-5;
/// Of a triangle, with costs scaled to usual eigenvalues of 1. A higher one makes L-BFGS slow.
constexpr double penalty = 0.1;
/// On fewer nodes, few cuts have to carry the whole gap, so the penalty is higher in proportion.
constexpr double fewNodes = 60;
/// Of L-BFGS: between two updates of the multipliers, and what it remembers.
constexpr int stepsPerRound = 20;
constexpr int rememberedSteps = 5;
/// The new cuts of a round: the worst triangles, and the local searches for larger ones.
constexpr int trianglesPerNode = 3;
constexpr int growthsPerNode = 2;
/// A cut that is violated less gains too little.
constexpr float leastViolation = 0.02;
/// Larger cuts pay only once no triangle is violated by more.
constexpr float nearlyKept = 0.2;
/// A branch is split if the trend of so many rounds would not close its gap within so many more.
constexpr int roundsOfATrend = 3;
constexpr double horizon = 10;
/// It tries to close once its value exceeds the cutoff by the gain of this many rounds, and gives up after this often.
constexpr double roundsOfMargin = 3;
constexpr int maxFailures = 3;
/// Each settling has this many steps, with the penalty lowered by this factor.
constexpr int stepsPerSettling = 40;
constexpr double softening = 0.3;
/// This many give a fair bound, and at most that many are tried for one that closes.
constexpr int settlings = 3;
constexpr int mostSettlings = 6;
/// A branch that is split needs a bound only for the order and for show, so most take their parent's.
constexpr int depthPerCheck = 3;
} // namespace cutLifting

// Merging nodes that follow another (core/search)
namespace contraction
{
/// Fewer followers are not worth the loss of the messages.
constexpr double leastShare = 0.1;
/// All tables are written out, which takes too long beyond this.
constexpr double maxEntries = 2e7;
/// They are written out before and after, and the new dual keeps each both ways round.
constexpr double bytesPerEntry = 40;
/// Merging one-hot groups pays once it leaves no more than this share of the nodes.
constexpr double mostOneHotShare = 0.5;
} // namespace contraction

// Branch and bound (core/search/branching)
namespace branching
{
/// A dive's work in iterations on the whole problem. Taking a branch up costs about ten.
constexpr double diveIterations = 100;
/// The first dive is shorter, so that the other techniques start soon.
constexpr double firstDiveIterations = 30;
/// Work beyond those, which is enough to finish most small problems.
constexpr double firstDiveExtra = 5e6;
/// A dive may run this many times over in the parts that cannot be broken off.
constexpr double overtime = 30;
/// Deeper than this, a call stack could overflow, so the search goes on with a new one.
constexpr int depthPerStack = 1000;
/// A graph this small is eliminated without a look at its dual.
constexpr double tinyWork = 2000;
/// A longer elimination could not be broken off in time.
constexpr double maxEliminationWork = 1e8;
/// Branching may spend this share of an elimination's known price on doing better.
constexpr double branchingShare = 0.3;
/// A problem is rebuilt once pruning would leave less than this share of its work.
constexpr double cutBelowShare = 0.6;
/// Messages are passed for as long as this many iterations like the last would close the gap.
constexpr double patience = 10;
/// At one search node, however well they go.
constexpr int maxIterations = 50;
/// Search nodes get copies of the dual up to this much in all, and the deeper ones share the last.
constexpr double maxCopiedBytes = 4e6;
/// A dive ends once its nodes' duals would add up to this, since it is then too slow to reach a labeling.
constexpr double maxHeldBytes = 4e7;
/// Dominance is tried at every search node while it drops this share of the labels.
constexpr double usefulDominance = 0.03;
/// Otherwise ever more rarely, but at least once in this many nodes.
constexpr int longestDominancePause = 30;
/// A flow costs about this many iterations, and on fewer nodes than this they get as far.
constexpr double flowIterations = 5;
constexpr int leastFlowNodes = 100;
/// With more labels in the running, a node is split in halves, which keeps the tree shallow.
constexpr int fewLabels = 4;
/// A larger tree could not be read when it is drawn.
constexpr int maxTextbookBranches = 300;
/// Enough for each drawn bound to have settled.
constexpr int textbookIterations = 40;
} // namespace branching

// Mini-buckets and their search (core/search/buckets)
namespace buckets
{
/// The first tables cost about as much as the first dive.
constexpr double firstEntries = 5e4;
/// By how much the tables grow from one stage to the next.
constexpr double stageGrowth = 6;
/// Tables that would grow less only repeat the last stage.
constexpr double leastGrowth = 1.3;
/// Larger tables take too long to fill.
constexpr double maxEntries = 2e8;
/// Tables and their cache may take this much at once, so that a short run stays small.
constexpr double firstTableBytes = 2.3e8;
/// They may take more as the search goes on.
constexpr double tableBytesPerWork = 0.015;
/// A stage is searched for this share of the next one's price, since its end is often foreseen too late.
constexpr double stayingShare = 0.6;
/// It ends sooner if it would take this many times that price.
constexpr double hopelessWork = 1000;
/// The price of the first tables, before any has been measured.
constexpr double firstWorkPerEntry = 30;
/// Work on the order of elimination, which pays in proportion to the tables.
constexpr double planningPerEntry = 10;
/// Messages are passed for as long as this many iterations like the last would close the gap.
constexpr double patience = 20;
/// A prefix that took more work is split, so that threads can share it and turns can end.
constexpr double prefixWork = 3e6;
/// Times that, before its search is broken off.
constexpr double overtime = 32;
/// The work should grow this much from one ceiling to the next, so that repeats cost little.
constexpr double passGrowth = 3;
/// A node whose table is small enough is planned anew this often, to escape a poor order.
constexpr double replanningChance = 0.03;
/// How far a random trial may stray from the greedy order.
constexpr double largestBias = 6;
/// The measured price of one entry in one pass.
constexpr double workPerTableEntry = 1.2;
/// And of each table beyond its entries.
constexpr double workPerTable = 300;
/// A smaller table is not worth sharing among threads.
constexpr double leastSharedEntries = 5e5;
/// A smaller subtree is searched faster than it is looked up.
constexpr int leastRememberedSize = 5;
/// The measured price of a step of the search.
constexpr double workPerVertex = 25;
/// And of a look into the cache, which mostly misses the processor's.
constexpr double workPerLookup = 50;
/// Between two looks at the limits.
constexpr double workPerCheck = 1e6;
/// A cheaper answer is not worth its place in the cache.
constexpr double leastStoredWork = 300;
} // namespace buckets

// Simulated annealing (core/search/local)
namespace annealing
{
/// It writes all tables out, which takes too much memory beyond this.
constexpr double maxEntries = 8e6;
/// The measured price of that.
constexpr double workPerEntry = 25;
/// The first runs are short, since many problems need no more.
constexpr double firstSweeps = 30;
/// Each run is this much longer than the last.
constexpr double sweepGrowth = 1.15;
/// A run ends at this share of a cheap node's cheapest move, where nothing moves any more.
constexpr double coldShare = 0.1;
/// It is hot at this share of a dear node's.
constexpr double hotShare = 0.7;
/// A run starts anywhere in this much of the range between the two, from the hot end.
constexpr double startingRange = 0.85;
/// Of the runs, these start hotter still. They forget the best labeling, and may find a deeper valley.
constexpr double hotStartShare = 0.4;
/// By up to this factor.
constexpr double greatestHeat = 10;
/// Cooling is up to this much faster where the energy hardly moves.
constexpr double greatestHurry = 10;
/// Of the runs, these aim at a part of the gap and shun the labels that would miss it.
constexpr double ambitiousShare = 0.5;
/// Such a label costs this many forbidden entries.
constexpr float shunningPenalties = 30;
/// A label this many temperatures above the best is never drawn, which saves its exponential.
constexpr float reach = 12;
} // namespace annealing

// Exact search of regions (core/search/local)
namespace neighbourhoods
{
/// Of all its work so far, for one region, so that regions grow with the run.
constexpr double regionShare = 0.01;
/// Less would not finish even a small region.
constexpr double leastRegionWork = 1e5;
/// For a region of a labeling that is not the best.
constexpr double quickRegionWork = 5e5;
/// That one is given up once each node has been in about this many regions in vain.
constexpr double coversInVain = 4;
} // namespace neighbourhoods

// Flips of clusters (core/dual/labelings)
namespace clusters
{
/// A shake takes flips that lose up to this many usual edges. Half or twice as much finds worse labelings.
constexpr double heat = 1.1;
/// Edges are weighed with this much chance, so that each pass forms other clusters.
constexpr double noise = 0.5;
/// Stands for a forbidden entry, and leaves digits for the other costs.
constexpr double forbiddenCost = 1e10;
/// The measured price of a pass through all levels.
constexpr double workPerEdge = 200;
/// For each rounding of the tightened LP, and again for the best labeling. Most of the gain comes in the first few.
constexpr int passes = 4;
/// Of the work on the cycles, so that a problem that they prove quickly is not held up.
constexpr double workShare = 0.07;
} // namespace clusters

// Tightening (core/search/cycles, core/dual/tightening)
namespace cycles
{
/// Of the search's work, for cycles that have shown nothing yet.
constexpr double trialShare = 0.04;
/// The least that a trial costs, in iterations on the component.
constexpr double trialIterations = 300;
/// And beyond those, for starting the worker.
constexpr double trialWork = 2e7;
/// On a sparse cut problem, cutting planes start below the dual's bound, and nearly always pay after this.
constexpr int roundsOnCredit = 12;
/// Until then they get nearly all the work.
constexpr double shareOnCredit = 30;
/// A cut problem with more is not sparse.
constexpr int sparseEdgesPerNode = 4;
/// Branching on the tightened bound pays only if its gap is below this share of the LP's.
constexpr double branchingGapShare = 0.3;
/// Beyond this size of a cut problem, the simplex method is slower than message passing.
constexpr int maxCutColumns = 300'000;
/// The same with a column for each entry.
constexpr int maxTableColumns = 25'000;
/// The measured price of starting a worker.
constexpr double workerStartWork = 5e6;
/// Of the gap: what a labeling must pay somewhere to put those nodes in doubt.
constexpr double notableShare = 0.05;
struct Patience {
    int rounds;
    double share;
};
/// Cycles have stalled when this many rounds have closed less than this share of the gap.
constexpr Patience atTheRoot{8, 0.02};
/// There they nearly always close it, but a poor labeling hides their progress.
constexpr Patience onASparseCutProblem{20, 0.001};
/// What counts as sparse for that.
constexpr int sparseTablesPerNode = 5;
/// A branch is better split again than tightened for long.
constexpr Patience inABranch{2, 0.15};
/// Up to here no label is dropped, which keeps the multipliers a proof of their own.
constexpr int fewLabels = 4;
/// For all pair tables together. Beyond it, each node's worst labels merge.
constexpr double maxEntries = 3e6;
/// A table with more entries is left out, which only lowers the bound.
constexpr double maxTableSize = 1 << 16;
/// A forbidden entry costs this many gaps: too much for any fraction of it, yet safe for Clp.
constexpr double capInGaps = 1000;
/// The measured price of writing an entry out.
constexpr double workPerEntry = 12;
/// And of each table beyond its entries.
constexpr double workPerTable = 600;
/// A node in very many tables would make all their pairs too slow to look at.
constexpr int maxTablesCompared = 32;
/// Up to here a table gets all its pairs, so that cycles can run through it.
constexpr std::size_t maxArityWithPairs = 3;
/// Clp comes back after this, so that its bound can be shown.
constexpr double simplexWorkPerTurn = 3e8;
/// A row that has been slack this often is dropped, since each row slows every pivot.
constexpr int maxIdleSolves = 3;
/// A cycle that is violated less may be a rounding error of Clp's.
constexpr double leastViolation = 1e-5;
/// For the search for cycles in one round.
constexpr double separationBudget = 5e8;
/// Of message passing, between two searches for cycles.
constexpr int iterationsPerPoint = 12;
/// These then spread the costs evenly, so that each edge shows what it wants.
constexpr int evenPasses = 2;
/// It comes back after this, so that its bound can be shown.
constexpr double passingWorkPerTurn = 2e8;
/// Well below a half, so that no edge of a cycle is tied.
constexpr double cycleThreshold = 0.3;
/// The temperature falls by this factor until cycles show.
constexpr double cooling = 4;
/// A search for a short cycle visits this many states at first.
constexpr int firstReach = 48;
/// And at most this many, before the search for long ones takes over.
constexpr int lastReach = 384;
/// An edge this cheap is free, up to Clp's tolerance.
constexpr double negligibleCost = 1e-8;
/// Tolls must only break ties in long cycles, or they would hide those that are barely violated.
constexpr double tollShare = 1e-4;
/// Further labels have too little weight to be in a violated cycle.
constexpr int maxMarksPerNode = 3;
/// Added for each edge when paths are compared, so that the shorter of two equal ones wins.
constexpr double plainToll = 1e-3;
/// The toll falls to this share on an edge that cares much, or a large grid needs ten times the rounds.
constexpr double strongTollShare = 0.01;
/// An edge cares little below this share of the mean preference.
constexpr double weakPreference = 0.004;
/// The chains within a set of labels may cost this share of those that leave it.
constexpr double togetherShare = 0.5;
/// Of a node's tables, one that tells its labels apart is usually among the first.
constexpr int maxTablesForSets = 8;
} // namespace cycles

// Other solvers (core/exact)
namespace outside
{
/// The built-in search first finds a labeling to check the other's claims against.
constexpr double glanceWork = 1e6;
/// Easier problems are over before another program has started.
constexpr double raceAfterWork = 1e7;
/// toulbar2 gets every table in full. Beyond this it takes hundreds of megabytes, and does not win.
constexpr double maxUnaskedEntries = 2e6;
/// Independent parts of an LP are solved together up to this size, since each solve has a price.
constexpr int columnsPerBlock = 600;
} // namespace outside

// The exact optimum of a large LP (core/exact)
namespace exactLp
{
/// Beside a label that is too cheap, those within this share of the LP gap join too, which saves rounds.
constexpr double nearGapShare = 0.01;
/// They are looked for this many steps further in each round, or a flat part of a picture would join pixel by pixel.
constexpr int reachPerRound = 2;
/// The share of its belief that a node keeps as its margin.
constexpr double lambda = 0.1;
/// Of sharing out what the unused labels cost, before those that are still too cheap join the LP.
constexpr int pricingPasses = 10;
/// Once the rounds' columns add up to this share of the whole LP's, that is solved in their place.
constexpr double wholeShare = 0.15;
/// But not below this many, which take no time.
constexpr double cheapColumns = 5000;
/// A bound that still misses the point after this many tries lacks the digits.
constexpr int maxChecks = 3;
} // namespace exactLp

// The diagnosis (core/run)
namespace diagnosis
{
/// Mostly enough for the simplex method to finish from there.
constexpr double briefAscent = 1e8;
/// For an ascent whose own bound or doubts are wanted.
constexpr double settlingAscent = 2e9;
/// For either, however large the model is.
constexpr double leastIterations = 30;
/// The work for an ascent after which the simplex method is tried again, the most columns of its LP, its work on the
/// whole LP and again on all regions, and the work for each further rung.
struct Budgets {
    double ascent;
    double columns;
    double simplex;
    double rung;
};
/// About a second for each, after every run in the window and at each point of a sweep.
constexpr Budgets quick{settlingAscent, 6e4, 4e9, 2e9};
/// For `explain`, whose ascent only the number of iterations limits.
constexpr Budgets full{1e18, 4e5, 6e10, 1.5e10};
/// Clp takes about a second on a region with this many columns.
constexpr double maxRegionColumns = 6e4;
/// For the search that shows that no labeling of a region is as cheap as its fractional point.
constexpr double regionSearch = 2e8;
/// Nobody reads about more regions.
constexpr int maxRegions = 500;
/// Of the LP in which each overused constraint is tried alone. Beyond it, only the open nodes take part.
constexpr double maxGainColumns = 100'000;
/// A cycle that closes more of the LP gap than this is worth blaming.
constexpr double blamelessShare = 0.3;
} // namespace diagnosis

// Sweeps of weights (core/run)
namespace sweeps
{
/// Messages are predicted at most this many times as far as their last step, whose noise grows too.
constexpr double maxStride = 2;
/// Of the last point's iterations, before the next has its first checkpoint. Less than all, so that the number can
/// fall.
constexpr double expectedShare = 0.7;
/// Momentum needs some to get going.
constexpr double leastIterations = 12;
/// The first point of each walk starts cold.
constexpr int leastPointsPerWalk = 4;
/// Each walk holds a model and its duals.
constexpr int maxWalks = 4;
} // namespace sweeps

// Further labelings and margins (core/alternatives)
namespace alternatives
{
/// A piece is rebuilt once pruning would leave less than this share of its work.
constexpr double cutBelowShare = 0.6;
/// Messages are passed for as long as an iteration closes this share of the room below the cutoff.
constexpr double leastGain = 0.02;
/// On one piece, however well they go.
constexpr int maxIterations = 50;
/// A search that needs more than this gets the whole solver with its cycles.
constexpr double patientWork = 3e7;
/// And more than this many iterations' worth beyond it.
constexpr double patientIterations = 300;
/// A piece is split again once its held nodes leave less than this share of its work.
constexpr double rebuildBelowShare = 0.7;
} // namespace alternatives

} // namespace tightrope::tuning
