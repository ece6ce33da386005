//TWICE JOB (NGS,1977),REGION=140K
//SPOOL    EXEC PGM=IEBGENER
//SYSPRINT DD SYSOUT=A
//SYSIN    DD DUMMY
//SYSUT2   DD DSN=&&DECK,DISP=(NEW,PASS),UNIT=SYSDA,SPACE=(TRK,(5,5))
//SYSUT1   DD *
QUAD                                                                   1
      STATION A                     30400000000040100000000100200 -20         11
      STATION B                     30100020000040000020000149750  25         11
      STATION C                     30000000000041000020000250150 -15         11
      INTERSECTION                  30500000000040400050000300000   0         34

      STATION A

P     STATION A                     30401000   040102000
P     STATION B                     30101500   040001500
P     STATION C                     30002000   041001000

1     STATION A                     INTERSECTION                  0801 000000000
1     STATION A                     STATION C                     0801 063421400
1     STATION A                     STATION B                     0801 127231300
1     STATION B                     STATION A                     0801 000000000
1     STATION B                     INTERSECTION                  0801 024390100
1     STATION B                     STATION C                     0801 084313400
1     STATION C                     STATION B                     0801 000000000
1     STATION C                     STATION A                     0801 031473900
1     STATION C                     INTERSECTION                  0801 059515400

A     STATION A                     STATION B                     15   196093300
A     STATION B                     STATION A                     15   016042500
A     STATION C                     STATION B                     15   281060300

Y     STATION A                     STATION B                     20030 57711000
Y     STATION A                     STATION C                     20030109054200
Y     STATION B                     STATION C                     20030 98198500

      STATION A                     STATION B
      STATION A                     STATION C
      STATION A                     INTERSECTION
      STATION B                     STATION C
      STATION B                     INTERSECTION
      STATION C                     INTERSECTION
/*
//EDIT     EXEC CCTRAVED
//CARDIN   DD DSN=&&DECK,DISP=OLD
//ADJUST   EXEC CCTRAVQ
//CARDIN   DD DSN=&&DECK,DISP=OLD
//
