//! Where robots have lately had to wait. In a jam the flow falls, so by flow alone it would look cheap.

use std::collections::BTreeMap;

use super::pressure::Pressure;
use crate::floor::NodeId;
use crate::site::Site;
use crate::time::Time;

/// A reported wait that is longer than a node's recent one raises that by this share of the difference, so that one
/// unlucky robot does not set the price alone. The second share is for a slow radio.
const RISE: [f32; 2] = [0.5, 0.8];
/// All that was reported fades to about a third in this many moves.
const FADING_MOVES: f32 = 14.0;
/// To enter a node costs this many times the recent wait for it: on a free floor, and on a crowded one, where most
/// nodes have one.
const TOLL: [f32; 2] = [2.5, 0.9];
/// On a slow radio a long wait is the heart of a jam that spreads. There a crowded floor adds this many times the wait,
/// and this many times its square.
const TOLL_ON_A_SLOW_RADIO: [f32; 2] = [0.4, 0.2];
const MOST_TOLL: f32 = 40.0;
/// The radio counts as fully slow once the mean round trip lasts this many moves.
const SLOW_RADIO: f32 = 0.5;
/// That mean is over about this many reports.
const REPORTS_IN_THE_MEAN: f32 = 32.0;

/// The waits that robots have reported, each fading with time.
#[derive(Clone, Debug, Default)]
pub struct Jams {
    /// For each node, the recent wait to enter it beyond what is usual, in moves.
    waits: BTreeMap<NodeId, f32>,
    /// All that the fleet has lost, in moves.
    lost: f32,
    /// The radio's round trip as robots have found it, in moves.
    radio_trip: f32,
    faded_at: Time,
}

impl Jams {
    /// A robot has lost so much time since its last report, and has waited long for these nodes.
    pub fn report(&mut self, lost: Time, waits: &[(NodeId, Time)], radio_trip: Time, site: &Site) {
        let moves = |time: Time| (time.seconds() / site.move_time.seconds()) as f32;
        self.lost += moves(lost);
        self.radio_trip += (moves(radio_trip) - self.radio_trip) / REPORTS_IN_THE_MEAN;
        let rise = RISE[0] + (RISE[1] - RISE[0]) * self.slowness();
        for &(node, wait) in waits {
            let known = self.waits.entry(node).or_default();
            *known += (moves(wait) - *known).max(0.0) * rise;
        }
    }

    /// Lets what was reported fade up to now.
    pub fn fade(&mut self, now: Time, site: &Site) {
        let moves = (now - std::mem::replace(&mut self.faded_at, now)).seconds() / site.move_time.seconds();
        let left = libm::expf(-moves as f32 / FADING_MOVES);
        self.lost *= left;
        self.waits.retain(|_, wait| {
            *wait *= left;
            *wait > 0.02
        });
    }

    /// The share of its time that the fleet has lately lost.
    pub fn lost_share(&self, site: &Site) -> f32 {
        (self.lost / FADING_MOVES / site.robots().len() as f32).min(0.95)
    }

    /// How slow the radio is, from 0 to 1.
    pub fn slowness(&self) -> f32 {
        (self.radio_trip / SLOW_RADIO).min(1.0)
    }

    /// What it costs to enter each node where robots have waited, in moves.
    pub fn tolls(&self, pressure: Pressure) -> impl Iterator<Item = (NodeId, f32)> {
        let [slow, square] = TOLL_ON_A_SLOW_RADIO.map(|it| pressure.between([0.0, it]) * self.slowness());
        let toll = move |wait: f32| (wait * (pressure.between(TOLL) + slow + square * wait)).min(MOST_TOLL);
        self.waits.iter().map(move |(&node, &wait)| (node, toll(wait)))
    }
}
