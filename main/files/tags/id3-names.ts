/** ID3's frames and genre numbers, against Vorbis comment names. */

const pairs = (text: string): [string, string][] =>
  text
    .trim()
    .split(/\s+/)
    .map((pair) => pair.split('=') as [string, string]);

/** The text frames of version 2.4, which is the one that we write. */
export const TEXT_FRAMES = new Map(
  pairs(`TIT2=TITLE TPE1=ARTIST TALB=ALBUM TPE2=ALBUMARTIST TRCK=TRACKNUMBER TPOS=DISCNUMBER TDRC=DATE TCON=GENRE
    TCOM=COMPOSER TEXT=LYRICIST TPE3=CONDUCTOR TPE4=REMIXER TIT1=GROUPING TIT3=SUBTITLE TSST=DISCSUBTITLE TBPM=BPM
    TKEY=INITIALKEY TSRC=ISRC TCOP=COPYRIGHT TPUB=PUBLISHER TENC=ENCODEDBY TSSE=ENCODER TLAN=LANGUAGE TMED=MEDIA
    TMOO=MOOD TCMP=COMPILATION TDOR=ORIGINALDATE TDRL=RELEASEDATE TOAL=ORIGINALALBUM TOPE=ORIGINALARTIST
    TOLY=ORIGINALLYRICIST TOFN=ORIGINALFILENAME TOWN=FILEOWNER TRSN=RADIOSTATION TSOT=TITLESORT TSOP=ARTISTSORT
    TSOA=ALBUMSORT TSO2=ALBUMARTISTSORT TSOC=COMPOSERSORT TLEN=LENGTH MVNM=MOVEMENTNAME MVIN=MOVEMENT`),
);

export const LINK_FRAMES = new Map(
  pairs(`WOAR=WEBSITE WOAF=WWWAUDIOFILE WOAS=WWWAUDIOSOURCE WCOM=WWWCOMMERCIALINFO WCOP=LICENSE WORS=WWWRADIOPAGE
    WPAY=WWWPAYMENT WPUB=WWWPUBLISHER`),
);

/** Frames of versions 2.2 and 2.3 that have another name now. */
export const RENAMED_FRAMES = new Map(
  pairs(`TT1=TIT1 TT2=TIT2 TT3=TIT3 TP1=TPE1 TP2=TPE2 TP3=TPE3 TP4=TPE4 TAL=TALB TRK=TRCK TPA=TPOS TYE=TDRC TDA=TDAT
    TCO=TCON TCM=TCOM TXT=TEXT TBP=TBPM TKE=TKEY TRC=TSRC TCR=TCOP TPB=TPUB TEN=TENC TSS=TSSE TLA=TLAN TMT=TMED
    TCP=TCMP TOR=TDOR TOT=TOAL TOA=TOPE TST=TSOT TSP=TSOP TSA=TSOA TS2=TSO2 TSC=TSOC TLE=TLEN TXX=TXXX COM=COMM
    ULT=USLT PIC=APIC UFI=UFID WAR=WOAR WXX=WXXX IPL=TIPL TYER=TDRC TORY=TDOR IPLS=TIPL GRP1=TIT1`),
);

/** `TXXX` descriptions that taggers match exactly, by Vorbis comment name. */
export const USER_FRAMES = new Map([
  ['MUSICBRAINZ_ALBUMID', 'MusicBrainz Album Id'],
  ['MUSICBRAINZ_ARTISTID', 'MusicBrainz Artist Id'],
  ['MUSICBRAINZ_ALBUMARTISTID', 'MusicBrainz Album Artist Id'],
  ['MUSICBRAINZ_RELEASEGROUPID', 'MusicBrainz Release Group Id'],
  ['MUSICBRAINZ_RELEASETRACKID', 'MusicBrainz Release Track Id'],
  ['MUSICBRAINZ_WORKID', 'MusicBrainz Work Id'],
  ['RELEASETYPE', 'MusicBrainz Album Type'],
  ['RELEASESTATUS', 'MusicBrainz Album Status'],
  ['RELEASECOUNTRY', 'MusicBrainz Album Release Country'],
  ['ACOUSTID_ID', 'Acoustid Id'],
]);

/** The owner of the `UFID` frame that holds `MUSICBRAINZ_TRACKID`. */
export const MUSICBRAINZ_OWNER = 'http://musicbrainz.org';

export const keyOf = (map: ReadonlyMap<string, string>, value: string): string | undefined =>
  [...map].find((entry) => entry[1].toUpperCase() === value.toUpperCase())?.[0];

/** By number: ID3v1's list, and Winamp's first additions. */
export const GENRES = `Blues,Classic Rock,Country,Dance,Disco,Funk,Grunge,Hip-Hop,Jazz,Metal,New Age,Oldies,Other,Pop,
  R&B,Rap,Reggae,Rock,Techno,Industrial,Alternative,Ska,Death Metal,Pranks,Soundtrack,Euro-Techno,Ambient,Trip-Hop,
  Vocal,Jazz+Funk,Fusion,Trance,Classical,Instrumental,Acid,House,Game,Sound Clip,Gospel,Noise,Alternative Rock,Bass,
  Soul,Punk,Space,Meditative,Instrumental Pop,Instrumental Rock,Ethnic,Gothic,Darkwave,Techno-Industrial,Electronic,
  Pop-Folk,Eurodance,Dream,Southern Rock,Comedy,Cult,Gangsta,Top 40,Christian Rap,Pop/Funk,Jungle,Native American,
  Cabaret,New Wave,Psychedelic,Rave,Showtunes,Trailer,Lo-Fi,Tribal,Acid Punk,Acid Jazz,Polka,Retro,Musical,Rock & Roll,
  Hard Rock,Folk,Folk-Rock,National Folk,Swing,Fast Fusion,Bebop,Latin,Revival,Celtic,Bluegrass,Avantgarde,Gothic Rock,
  Progressive Rock,Psychedelic Rock,Symphonic Rock,Slow Rock,Big Band,Chorus,Easy Listening,Acoustic,Humour,Speech,
  Chanson,Opera,Chamber Music,Sonata,Symphony,Booty Bass,Primus,Porn Groove,Satire,Slow Jam,Club,Tango,Samba,Folklore,
  Ballad,Power Ballad,Rhythmic Soul,Freestyle,Duet,Punk Rock,Drum Solo,A Cappella,Euro-House,Dance Hall`.split(/,\s*/);
