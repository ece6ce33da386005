"""Whatever is done to a deck, job control ends with an outcome, and explains any failure."""

import re

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.jcl.mvt.centre import Centre

DECK = """\
//ALL JOB (1,'A B'),ME,MSGLEVEL=1,REGION=100K,TIME=(1,5),COND=(99,LT)
//JOBLIB DD DSN=SYS1.LINKLIB,DISP=SHR
//P PROC N=3,DS='MY.LIB(A)'
//MAKE EXEC PGM=FILL,PARM=&N,REGION=60K
//OUT DD DSN=&DS,DISP=(MOD,CATLG,DELETE),UNIT=SYSDA,
//* ASIDE
//  SPACE=(800,(&N,1,1),RLSE),DCB=(RECFM=FB,LRECL=80,BLKSIZE=800)
//SHOW EXEC PGM=ECHO,COND=((4,LT,MAKE),EVEN)
//IN DD DDNAME=CARDS
// PEND
//CALL EXEC P,N=5,PARM.SHOW='IT''S',TIME=1
//MAKE.OUT DD DCB=BLKSIZE=1600
//SHOW.CARDS DD DSN=*.MAKE.OUT,DISP=(SHR,PASS)
// DD DATA,DLM=$$
//DATA
$$
//PACK EXEC PGM=PACK,PARM=7
//OUT DD DSN=&&BINARY,DISP=(,PASS),SPACE=(TRK,1)
//TAPE EXEC PGM=IEBGENER
//SYSPRINT DD SYSOUT=A,OUTLIM=50
//SYSUT1 DD DSN=MY.LIB(A),DISP=(OLD,KEEP),VOL=REF=*.CALL.MAKE.OUT
//SYSUT2 DD DSN=ON.TAPE,DISP=(NEW,CATLG),UNIT=TAPE9,VOL=SER=T1,
//  LABEL=(1,SL),DCB=(*.SYSUT1,RECFM=VB,LRECL=94)
  GENERATE MAXFLDS=2
  RECORD FIELD=(10,1,,5),FIELD=('X',,,1)
/*
// EXEC SNAPUP,DATASET=ON.TAPE
./ CHANGE 1,2,'A'
./ REPLACE 2,3
NEW
//"""
TOKEN = re.compile(r"[A-Z0-9]+|\n|.")
PIECES = [
    *sorted(set(TOKEN.findall(DECK))),
    *("", "0", "99999999", "DUMMY", "&&BINARY", "NULLFILE", "ONLY", "UNCATLG", "NL", "BLP", "U", "\n//", " " * 60),
]
EDITS = st.lists(st.tuples(st.integers(0, 9999), st.booleans(), st.sampled_from(PIECES)), min_size=1, max_size=3)


def mutated(edits):
    tokens = TOKEN.findall(DECK)
    for place, replace, piece in edits:
        place %= len(tokens)
        tokens[place : place + replace] = [piece]
    return "\n".join(line[:80] for line in "".join(tokens).split("\n"))


def test_the_unmutated_deck_runs(centre):
    run = centre.submit(DECK)
    assert run.codes == ["0000"] * 5 and not run.warnings


def test_a_mutated_deck_never_brings_a_traceback(centre, tmp_path_factory):
    @settings(max_examples=150)
    @given(EDITS)
    def check(edits):
        other = Centre(tmp_path_factory.mktemp("centre"))
        run = other.submit(mutated(edits))
        assert run.outcomes and run.ok == (not run.errors)
        other.site.entries()

    check()
