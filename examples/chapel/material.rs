//! The materials, and their library in Wavefront MTL.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Material {
    Wall,
    /// The back of a niche.
    Recess,
    Floor,
    Vault,
    /// Dressed stone: piers, ribs and mouldings.
    Stone,
    /// Stone bars, which look dark against the glass.
    Tracery,
    Oak,
    Iron,
    Brass,
    /// The dark ground of the reredos.
    Paint,
    Cloth,
    Linen,
    Wax,
    Flame,
    Glass,
    Grisaille,
    Rose,
    Glow,
}

impl Material {
    pub const ALL: [Self; 18] = [
        Self::Wall,
        Self::Recess,
        Self::Floor,
        Self::Vault,
        Self::Stone,
        Self::Tracery,
        Self::Oak,
        Self::Iron,
        Self::Brass,
        Self::Paint,
        Self::Cloth,
        Self::Linen,
        Self::Wax,
        Self::Flame,
        Self::Glass,
        Self::Grisaille,
        Self::Rose,
        Self::Glow,
    ];

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// The side of one tile of its texture, in metres; 1 where faces map the image themselves.
    pub fn tile(self) -> f64 {
        match self {
            Self::Wall | Self::Recess | Self::Floor => 3.2,
            Self::Vault => 2.4,
            Self::Stone | Self::Tracery => 1.6,
            Self::Cloth => 0.48,
            Self::Iron | Self::Brass | Self::Paint | Self::Linen | Self::Wax => 0.5,
            Self::Oak | Self::Flame | Self::Glass | Self::Grisaille | Self::Rose | Self::Glow => {
                1.0
            }
        }
    }

    /// Its statements in the library.
    fn statements(self) -> String {
        let lit = |color: &str, texture: &str| format!("Kd {color}\nmap_Kd {texture}.png\n");
        let own = |color: &str| lit(color, &self.name());
        match self {
            Self::Wall | Self::Floor | Self::Vault | Self::Stone => own("1 1 1"),
            Self::Oak | Self::Cloth => own("1 1 1"),
            Self::Recess => lit("0.45 0.45 0.5", "wall"),
            Self::Tracery => lit("0.6 0.6 0.6", "stone"),
            Self::Iron => lit("0.2 0.2 0.22", "metal"),
            Self::Brass => lit("1 0.78 0.32", "metal"),
            Self::Paint => lit("0.07 0.1 0.32", "wax"),
            Self::Linen => lit("1 1 1", "wax"),
            Self::Wax => own("0.5 0.5 0.5") + "Ke 0.75 0.66 0.5\nmap_Ke wax.png\n",
            Self::Flame => "Kd 0 0 0\nKe 1 0.95 0.75\n".into(),
            Self::Glass | Self::Grisaille | Self::Rose => {
                // Not quite black, which beside a map would be read as white.
                own("0.01 0.01 0.01") + &format!("Ke 1 1 1\nmap_Ke {}.png\n", self.name())
            }
            Self::Glow => own("1 1 1") + "Ke 1 1 1\nmap_d glow.png\n",
        }
    }
}

/// The text of the MTL file.
pub fn library() -> String {
    let entry = |m: Material| format!("\nnewmtl {}\n{}", m.name(), m.statements());
    format!("{}\n{}", crate::NOTICE, Material::ALL.map(entry).concat())
}
