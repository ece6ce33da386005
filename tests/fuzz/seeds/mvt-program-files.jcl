//FILES JOB
//EDIT EXEC CCTRAVQ,GPS=5,OBS=10,PROFILE=100,REGION.TRAV10=100K
//QUIKPROC.CARDIN DD *
THREE                                                                1 11 1
      STATION A                     30400000000040100000000100200 -20         11
      STATION B                     30100020000040000020000149750  25         11
      STATION C                     300000000000410000200002501SC -15         11

      STATION A

P     STATION A                     30401000   040102000

1     STATION A                     STATION C                     0801 063421400
1     STATION A                     STATION B                     0801 127231300

A     STATION A                     STATION B                     15   196093300

Y     STATION A                     STATION B                     20030 57711000
Y     STATION A                     STATION C                     20030109054200
Y     STATION B                     STATION C                     20030 98198500

      STATION B                     STATION C
//TRAV10.NORMALS DD DSN=MY.NORMALS,DISP=(NEW,CATLG),SPACE=(TRK,(1,1))
//TRAV10.ADJGPS DD DSN=MY.ADJGPS,DISP=(NEW,CATLG),UNIT=SYSDA
//COPY EXEC PGM=IEBGENER
//SYSPRINT DD SYSOUT=A
//SYSIN DD DUMMY
//SYSUT1 DD DSN=MY.ADJGPS,DISP=SHR
//SYSUT2 DD DSN=MY.COPY,DISP=(NEW,KEEP),UNIT=TAPE9,VOL=SER=T00002
