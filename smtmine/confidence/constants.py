"""All that the confidence takes as given. The rest is fitted to the seed and the collections.

These were chosen on news-es-en, parliament-fr-en, bucc-hsb-de, the four sets of documents, the
German, Korean and Amharic stories, and paracrawl-es-en. Odds and scores are in nats.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Constants:
    # The cut.
    least_confidence: float = 0.03  # a pair below this is not even listed as scored
    sure: float = 0.9  # a pair above this keeps its sentences; below, fragments compete for them
    sure_match: float = 0.97  # the same for a match by margin, which has no place to show for it

    # The score of two sentences is their margin, plus the network's log odds, plus their support.
    neighbours: int = 4  # that the margin is taken over
    network_weight: float = 0.5
    low_similarity: float = 4.0  # chance seldom comes closer; translations have 10 to 25
    support: tuple[float, ...] = (0, 1.5, 2.4, 3)  # to start with, for 0 to 3 other shared pairs
    close_by: int = 10  # sentences, within which a match in other documents is shared too

    # The curve from scores to probabilities; see `calibration`.
    tail_share: float = 0.1  # of the runners-up
    tail_start: float = 0.0  # assumed where there are few runners-up
    tail_decay: float = 1.2  # likewise
    prior_pairs: float = 20.0  # what an assumption is worth beside the data

    # Whether all of a pair is translated.
    whole_in_training: float = 0.3  # the share of whole pairs among the synthetic ones
    whole_alone: float = 0.65  # their assumed share among pairs that the user made
    exact_alone: float = 0.87  # the same, against near misses
    exact_weight: float = 0.6  # of that network, since real near misses are less plain than ours
    clear_similarity: float = 16.0  # if good pairs stay below, the lexicon is weak for this text,
    weak_lexicon_weight: float = 0.55  # and each unit below excuses that much of what it misses
    in_step_weight: float = 0.3  # of each group that a pair's region has in step,
    many_in_step: int = 25  # up to so many
    usual_region: float = 0.6  # the quantile of regions, by how whole their groups look
    retelling_weight: float = 0.5  # of how far a region falls short of that

    # Documents.
    partners: int = 3  # that a document is aligned with, unless more share `many_anchors`
    partner_share: float = 0.2  # of the evidence for the best partner, that another needs
    clue_weight: float = 0.5  # of the log-likelihood ratio of dates and BM25, in that evidence
    many_anchors: int = 3
    anchors_in_step: float = 0.75  # how often an anchor follows the last, in ordered documents
    evidence_weight: float = 0.5  # of a region's log-likelihood ratio, whose terms are correlated
    outdone: float = 0.5  # what documents.tsv leaves a pair whose text went to a better one
    chance_evidence: float = 4.0  # about what the best of a document's chance partners has

    # The score of a fragment.
    share_weight: float = 0.6  # of the log odds of its translated share
    length_weight: float = 2.0  # of the log of its length, in tens of tokens
    margin_weight: float = 0.35  # of the margin of its two sentences
    place_weight: float = 2.5  # of the probability that they are aligned
    fragment_tail: float = 3.5  # where chance scores thin out
    fragment_decay: float = 1.5  # at most; where phrases recur, runners-up are often true
    min_sharing: float = 0.5  # log odds; retrieved candidates below this are not searched

    # A line on its own is in a third language about so much more often than one in a collection.
    foreign_alone: float = 2.0


CONSTANTS = Constants()
