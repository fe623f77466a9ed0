//! The companies behind the most common manufacturer codes.

use crate::Manufacturer;

const MAKERS: &[(&str, &[&str])] = &[
    ("ABB", &["ABB"]),
    ("Apator", &["APA"]),
    ("Aquametro", &["AMT"]),
    ("Axioma", &["AXI"]),
    ("B Meters", &["BMT"]),
    ("Carlo Gavazzi", &["GAV"]),
    ("Danfoss", &["DFS"]),
    ("Diehl Metering", &["DME"]),
    ("Elster", &["ELS", "ELR"]),
    ("Elvaco", &["ELV"]),
    ("EMH metering", &["EMH"]),
    ("EMU Electronic", &["EMU"]),
    ("Engelmann", &["EFE"]),
    ("Finder", &["FIN"]),
    ("Gossen Metrawatt", &["GMC"]),
    ("GWF", &["GWF"]),
    ("Hydrometer", &["HYD"]),
    ("Iskraemeco", &["ISK"]),
    ("ista", &["IST"]),
    ("Itron", &["ACW", "ITR", "ITW", "SLB"]),
    ("Janitza", &["JAN"]),
    ("Kamstrup", &["KAM"]),
    ("Landis+Gyr", &["LGB", "LGZ", "LUG"]),
    ("Lorenz", &["DWZ"]),
    ("Maddalena", &["MAD"]),
    ("Minol", &["ZRM"]),
    ("NZR", &["NZR"]),
    ("Qundis", &["QDS"]),
    ("Relay", &["REL"]),
    ("Rossweiner", &["RAM"]),
    ("Saia-Burgess", &["SBC"]),
    ("Schneider Electric", &["SEC"]),
    ("Sensus", &["SEN", "SPX"]),
    ("Siemens", &["LSE", "LSZ", "SIE"]),
    ("Sontex", &["SON"]),
    ("SVM", &["SVM"]),
    ("Techem", &["TCH"]),
    ("Tecson", &["TEC"]),
    ("Wehrle", &["WEH"]),
    ("Zenner", &["ZRI"]),
];

impl Manufacturer {
    /// The well-known codes, each with its company's name.
    pub fn known() -> impl Iterator<Item = (Self, &'static str)> {
        let codes = MAKERS.iter().flat_map(|(name, codes)| codes.iter().map(move |code| (code, *name)));
        codes.filter_map(|(code, name)| Some((Self::from_code(code)?, name)))
    }
}
