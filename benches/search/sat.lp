% Every model of 400 random clauses of three literals, over 100 variables.
{ true(1..100) }.
met(C) :- wants(C, V, 1), true(V).
met(C) :- wants(C, V, 0), not true(V).
:- wants(C, _, _), not met(C).
#show true/1.
wants(1,11,1). wants(1,32,1). wants(1,100,1). wants(2,37,0). wants(2,58,0). wants(2,94,1).
wants(3,22,0). wants(3,44,1). wants(3,97,1). wants(4,6,1). wants(4,10,1). wants(4,86,1).
wants(5,64,1). wants(5,75,0). wants(5,77,0). wants(6,35,0). wants(6,61,0). wants(6,90,1).
wants(7,74,1). wants(7,83,1). wants(7,88,1). wants(8,3,1). wants(8,45,1). wants(8,86,0).
wants(9,15,0). wants(9,64,0). wants(9,79,1). wants(10,17,1). wants(10,32,1). wants(10,95,1).
wants(11,11,1). wants(11,22,1). wants(11,58,0). wants(12,36,1). wants(12,56,1). wants(12,71,1).
wants(13,11,0). wants(13,20,0). wants(13,30,0). wants(14,2,1). wants(14,30,0). wants(14,85,1).
wants(15,1,1). wants(15,19,1). wants(15,37,1). wants(16,17,0). wants(16,66,1). wants(16,89,1).
wants(17,14,1). wants(17,51,1). wants(17,52,0). wants(18,9,1). wants(18,25,0). wants(18,27,0).
wants(19,7,0). wants(19,44,0). wants(19,77,0). wants(20,13,0). wants(20,47,0). wants(20,69,0).
wants(21,20,1). wants(21,49,1). wants(21,79,1). wants(22,15,1). wants(22,16,1). wants(22,61,1).
wants(23,11,0). wants(23,40,0). wants(23,62,1). wants(24,34,0). wants(24,62,0). wants(24,95,0).
wants(25,19,0). wants(25,47,1). wants(25,68,0). wants(26,34,1). wants(26,67,0). wants(26,90,1).
wants(27,29,1). wants(27,69,0). wants(27,99,0). wants(28,31,0). wants(28,52,0). wants(28,95,1).
wants(29,4,0). wants(29,46,1). wants(29,94,1). wants(30,25,1). wants(30,34,1). wants(30,89,1).
wants(31,11,0). wants(31,29,0). wants(31,47,1). wants(32,26,1). wants(32,27,0). wants(32,44,1).
wants(33,45,0). wants(33,83,0). wants(33,84,1). wants(34,26,1). wants(34,92,0). wants(34,97,1).
wants(35,12,1). wants(35,43,1). wants(35,82,1). wants(36,11,0). wants(36,93,0). wants(36,96,0).
wants(37,4,1). wants(37,20,0). wants(37,76,1). wants(38,20,0). wants(38,45,0). wants(38,85,0).
wants(39,14,0). wants(39,84,1). wants(39,93,0). wants(40,4,0). wants(40,28,1). wants(40,33,0).
wants(41,42,1). wants(41,76,1). wants(41,98,0). wants(42,8,1). wants(42,46,1). wants(42,95,0).
wants(43,20,0). wants(43,68,1). wants(43,69,0). wants(44,1,0). wants(44,78,0). wants(44,100,0).
wants(45,61,0). wants(45,80,0). wants(45,93,1). wants(46,67,1). wants(46,68,0). wants(46,88,0).
wants(47,25,0). wants(47,32,0). wants(47,36,1). wants(48,4,0). wants(48,72,1). wants(48,98,1).
wants(49,65,0). wants(49,78,1). wants(49,79,1). wants(50,62,0). wants(50,66,1). wants(50,69,0).
wants(51,18,0). wants(51,54,1). wants(51,58,1). wants(52,10,0). wants(52,41,1). wants(52,86,0).
wants(53,28,0). wants(53,39,0). wants(53,86,1). wants(54,18,1). wants(54,19,0). wants(54,33,0).
wants(55,21,0). wants(55,51,0). wants(55,63,1). wants(56,44,1). wants(56,52,0). wants(56,66,1).
wants(57,12,1). wants(57,41,0). wants(57,93,1). wants(58,57,0). wants(58,59,1). wants(58,71,1).
wants(59,38,0). wants(59,67,0). wants(59,80,0). wants(60,11,1). wants(60,14,0). wants(60,34,0).
wants(61,17,1). wants(61,35,1). wants(61,97,1). wants(62,20,1). wants(62,66,1). wants(62,69,0).
wants(63,8,0). wants(63,36,1). wants(63,89,0). wants(64,3,0). wants(64,35,1). wants(64,82,0).
wants(65,9,1). wants(65,29,0). wants(65,78,1). wants(66,2,1). wants(66,44,1). wants(66,71,0).
wants(67,6,0). wants(67,68,0). wants(67,91,0). wants(68,7,0). wants(68,24,1). wants(68,34,1).
wants(69,27,1). wants(69,68,1). wants(69,98,0). wants(70,3,1). wants(70,35,0). wants(70,45,0).
wants(71,3,0). wants(71,65,1). wants(71,94,0). wants(72,14,1). wants(72,58,1). wants(72,85,1).
wants(73,40,0). wants(73,65,0). wants(73,89,1). wants(74,26,0). wants(74,91,1). wants(74,94,1).
wants(75,2,0). wants(75,7,1). wants(75,17,1). wants(76,8,1). wants(76,11,1). wants(76,21,0).
wants(77,6,1). wants(77,38,0). wants(77,89,0). wants(78,1,1). wants(78,35,1). wants(78,58,1).
wants(79,32,0). wants(79,42,1). wants(79,71,0). wants(80,1,1). wants(80,24,1). wants(80,46,0).
wants(81,36,0). wants(81,61,0). wants(81,65,0). wants(82,12,1). wants(82,19,0). wants(82,34,1).
wants(83,3,0). wants(83,39,0). wants(83,81,0). wants(84,77,1). wants(84,85,1). wants(84,92,1).
wants(85,20,0). wants(85,37,0). wants(85,93,1). wants(86,65,0). wants(86,90,0). wants(86,94,0).
wants(87,4,0). wants(87,6,1). wants(87,11,0). wants(88,49,0). wants(88,58,0). wants(88,72,0).
wants(89,1,1). wants(89,34,0). wants(89,63,0). wants(90,9,1). wants(90,68,1). wants(90,85,0).
wants(91,31,0). wants(91,34,0). wants(91,94,1). wants(92,10,1). wants(92,49,1). wants(92,64,0).
wants(93,79,0). wants(93,81,0). wants(93,83,0). wants(94,33,1). wants(94,43,0). wants(94,84,0).
wants(95,8,1). wants(95,62,0). wants(95,63,0). wants(96,38,1). wants(96,63,1). wants(96,87,1).
wants(97,16,0). wants(97,60,1). wants(97,99,0). wants(98,3,1). wants(98,38,0). wants(98,61,1).
wants(99,27,0). wants(99,35,0). wants(99,50,0). wants(100,19,1). wants(100,68,1).
wants(100,96,0). wants(101,66,1). wants(101,78,0). wants(101,81,1). wants(102,30,1).
wants(102,63,0). wants(102,64,0). wants(103,1,1). wants(103,63,1). wants(103,88,1).
wants(104,19,1). wants(104,54,1). wants(104,94,1). wants(105,1,1). wants(105,16,1).
wants(105,43,1). wants(106,16,0). wants(106,26,1). wants(106,92,1). wants(107,9,1).
wants(107,48,0). wants(107,51,1). wants(108,36,0). wants(108,55,1). wants(108,97,0).
wants(109,7,0). wants(109,37,0). wants(109,85,1). wants(110,41,0). wants(110,56,1).
wants(110,66,1). wants(111,4,1). wants(111,81,0). wants(111,98,0). wants(112,7,1).
wants(112,53,0). wants(112,94,1). wants(113,7,0). wants(113,63,0). wants(113,71,1).
wants(114,37,1). wants(114,44,1). wants(114,54,1). wants(115,31,1). wants(115,52,1).
wants(115,84,1). wants(116,16,0). wants(116,22,0). wants(116,83,0). wants(117,64,0).
wants(117,65,1). wants(117,71,1). wants(118,55,0). wants(118,58,0). wants(118,98,0).
wants(119,12,0). wants(119,23,1). wants(119,44,0). wants(120,34,0). wants(120,48,0).
wants(120,73,1). wants(121,50,0). wants(121,53,1). wants(121,96,1). wants(122,8,1).
wants(122,44,1). wants(122,97,1). wants(123,17,0). wants(123,65,0). wants(123,88,1).
wants(124,32,1). wants(124,50,1). wants(124,52,1). wants(125,3,1). wants(125,5,1).
wants(125,17,1). wants(126,1,1). wants(126,10,1). wants(126,51,0). wants(127,14,0).
wants(127,20,0). wants(127,29,1). wants(128,11,0). wants(128,71,0). wants(128,100,0).
wants(129,5,1). wants(129,30,0). wants(129,73,1). wants(130,56,0). wants(130,68,0).
wants(130,82,0). wants(131,39,0). wants(131,68,1). wants(131,75,1). wants(132,1,0).
wants(132,29,1). wants(132,77,1). wants(133,36,0). wants(133,41,1). wants(133,83,0).
wants(134,4,1). wants(134,32,1). wants(134,71,0). wants(135,3,1). wants(135,25,0).
wants(135,64,1). wants(136,30,1). wants(136,55,0). wants(136,86,1). wants(137,5,1).
wants(137,44,1). wants(137,90,1). wants(138,1,0). wants(138,26,0). wants(138,38,1).
wants(139,26,0). wants(139,40,0). wants(139,99,1). wants(140,29,1). wants(140,34,0).
wants(140,98,1). wants(141,24,1). wants(141,29,1). wants(141,79,0). wants(142,19,0).
wants(142,51,0). wants(142,77,0). wants(143,19,0). wants(143,54,0). wants(143,77,0).
wants(144,51,1). wants(144,58,0). wants(144,92,0). wants(145,22,0). wants(145,25,1).
wants(145,43,0). wants(146,40,1). wants(146,86,1). wants(146,93,1). wants(147,14,0).
wants(147,22,0). wants(147,57,1). wants(148,11,0). wants(148,45,0). wants(148,54,1).
wants(149,40,1). wants(149,46,0). wants(149,99,0). wants(150,26,1). wants(150,61,1).
wants(150,91,0). wants(151,42,1). wants(151,47,0). wants(151,95,1). wants(152,32,1).
wants(152,81,0). wants(152,99,1). wants(153,5,0). wants(153,9,1). wants(153,60,0).
wants(154,9,1). wants(154,78,1). wants(154,96,1). wants(155,6,1). wants(155,43,1).
wants(155,79,1). wants(156,1,0). wants(156,39,0). wants(156,93,0). wants(157,14,1).
wants(157,61,1). wants(157,92,1). wants(158,17,1). wants(158,56,0). wants(158,64,0).
wants(159,39,0). wants(159,89,0). wants(159,95,1). wants(160,41,0). wants(160,47,0).
wants(160,59,1). wants(161,21,1). wants(161,32,0). wants(161,97,0). wants(162,62,1).
wants(162,70,0). wants(162,71,1). wants(163,10,0). wants(163,14,0). wants(163,34,0).
wants(164,54,1). wants(164,64,0). wants(164,91,0). wants(165,18,0). wants(165,54,0).
wants(165,59,1). wants(166,36,1). wants(166,38,1). wants(166,73,1). wants(167,26,1).
wants(167,34,0). wants(167,95,0). wants(168,20,1). wants(168,31,0). wants(168,32,1).
wants(169,9,0). wants(169,33,0). wants(169,51,0). wants(170,5,0). wants(170,60,0).
wants(170,84,1). wants(171,30,0). wants(171,48,1). wants(171,58,0). wants(172,7,0).
wants(172,16,0). wants(172,25,1). wants(173,23,1). wants(173,58,0). wants(173,66,0).
wants(174,77,1). wants(174,82,0). wants(174,91,0). wants(175,19,0). wants(175,44,0).
wants(175,48,1). wants(176,5,0). wants(176,77,0). wants(176,94,1). wants(177,48,0).
wants(177,53,1). wants(177,87,0). wants(178,5,1). wants(178,27,0). wants(178,64,1).
wants(179,13,0). wants(179,51,0). wants(179,85,0). wants(180,35,1). wants(180,51,1).
wants(180,90,1). wants(181,7,1). wants(181,40,1). wants(181,54,1). wants(182,3,0).
wants(182,47,1). wants(182,99,1). wants(183,1,0). wants(183,27,1). wants(183,56,0).
wants(184,12,1). wants(184,52,1). wants(184,74,0). wants(185,2,0). wants(185,7,1).
wants(185,17,0). wants(186,48,0). wants(186,74,0). wants(186,80,1). wants(187,21,0).
wants(187,37,0). wants(187,67,0). wants(188,50,0). wants(188,63,1). wants(188,97,0).
wants(189,6,0). wants(189,41,1). wants(189,62,0). wants(190,80,0). wants(190,89,0).
wants(190,92,1). wants(191,26,0). wants(191,61,0). wants(191,79,0). wants(192,21,1).
wants(192,52,1). wants(192,67,0). wants(193,20,0). wants(193,32,0). wants(193,93,0).
wants(194,16,1). wants(194,42,1). wants(194,86,1). wants(195,40,0). wants(195,54,1).
wants(195,84,1). wants(196,48,1). wants(196,58,0). wants(196,85,0). wants(197,1,1).
wants(197,63,0). wants(197,80,1). wants(198,80,1). wants(198,98,0). wants(198,100,1).
wants(199,9,0). wants(199,14,1). wants(199,52,1). wants(200,12,0). wants(200,47,0).
wants(200,57,0). wants(201,11,0). wants(201,41,0). wants(201,94,1). wants(202,4,0).
wants(202,18,0). wants(202,84,0). wants(203,17,0). wants(203,37,0). wants(203,63,0).
wants(204,45,1). wants(204,79,0). wants(204,97,1). wants(205,36,0). wants(205,59,1).
wants(205,79,1). wants(206,27,0). wants(206,34,1). wants(206,76,1). wants(207,5,1).
wants(207,24,0). wants(207,26,1). wants(208,42,0). wants(208,49,1). wants(208,87,0).
wants(209,7,1). wants(209,68,1). wants(209,99,0). wants(210,33,1). wants(210,69,1).
wants(210,81,1). wants(211,48,0). wants(211,49,1). wants(211,74,1). wants(212,11,0).
wants(212,57,0). wants(212,98,0). wants(213,33,1). wants(213,38,1). wants(213,67,0).
wants(214,5,0). wants(214,29,1). wants(214,96,1). wants(215,47,0). wants(215,54,0).
wants(215,66,1). wants(216,30,0). wants(216,79,0). wants(216,84,0). wants(217,1,1).
wants(217,46,0). wants(217,73,1). wants(218,29,1). wants(218,53,0). wants(218,69,0).
wants(219,47,0). wants(219,61,0). wants(219,80,0). wants(220,20,1). wants(220,32,0).
wants(220,91,0). wants(221,19,1). wants(221,82,1). wants(221,86,1). wants(222,2,1).
wants(222,8,1). wants(222,83,1). wants(223,1,0). wants(223,22,0). wants(223,32,0).
wants(224,24,0). wants(224,31,0). wants(224,52,0). wants(225,2,0). wants(225,71,0).
wants(225,79,1). wants(226,26,1). wants(226,67,0). wants(226,78,1). wants(227,9,0).
wants(227,39,1). wants(227,81,0). wants(228,49,1). wants(228,56,0). wants(228,96,1).
wants(229,14,1). wants(229,23,0). wants(229,29,0). wants(230,16,1). wants(230,43,0).
wants(230,96,1). wants(231,71,1). wants(231,82,1). wants(231,87,1). wants(232,11,0).
wants(232,28,0). wants(232,83,1). wants(233,26,0). wants(233,31,1). wants(233,96,0).
wants(234,43,0). wants(234,50,1). wants(234,77,1). wants(235,61,0). wants(235,68,0).
wants(235,90,1). wants(236,30,1). wants(236,74,0). wants(236,93,1). wants(237,10,0).
wants(237,75,0). wants(237,80,0). wants(238,4,0). wants(238,14,1). wants(238,15,0).
wants(239,4,0). wants(239,6,0). wants(239,90,0). wants(240,6,1). wants(240,9,0).
wants(240,95,0). wants(241,50,0). wants(241,92,0). wants(241,97,0). wants(242,5,0).
wants(242,15,0). wants(242,27,1). wants(243,13,0). wants(243,17,0). wants(243,62,1).
wants(244,41,1). wants(244,44,0). wants(244,55,1). wants(245,7,1). wants(245,33,1).
wants(245,37,1). wants(246,37,0). wants(246,80,1). wants(246,96,0). wants(247,56,0).
wants(247,67,1). wants(247,99,1). wants(248,7,0). wants(248,69,0). wants(248,91,1).
wants(249,1,0). wants(249,22,1). wants(249,56,0). wants(250,1,0). wants(250,45,1).
wants(250,63,0). wants(251,45,1). wants(251,64,0). wants(251,76,1). wants(252,28,1).
wants(252,30,0). wants(252,90,0). wants(253,11,1). wants(253,82,0). wants(253,99,1).
wants(254,13,1). wants(254,46,0). wants(254,52,1). wants(255,4,0). wants(255,48,1).
wants(255,83,1). wants(256,55,0). wants(256,65,1). wants(256,70,0). wants(257,17,0).
wants(257,59,1). wants(257,69,1). wants(258,20,1). wants(258,58,0). wants(258,67,1).
wants(259,57,1). wants(259,89,0). wants(259,99,0). wants(260,43,0). wants(260,60,0).
wants(260,83,1). wants(261,39,0). wants(261,91,0). wants(261,97,0). wants(262,42,1).
wants(262,78,0). wants(262,93,0). wants(263,25,0). wants(263,34,0). wants(263,42,0).
wants(264,20,0). wants(264,26,1). wants(264,50,1). wants(265,26,0). wants(265,36,0).
wants(265,56,1). wants(266,27,0). wants(266,50,0). wants(266,60,1). wants(267,29,1).
wants(267,56,1). wants(267,89,0). wants(268,19,1). wants(268,33,0). wants(268,78,0).
wants(269,56,1). wants(269,74,0). wants(269,90,0). wants(270,24,0). wants(270,83,1).
wants(270,87,1). wants(271,34,0). wants(271,41,1). wants(271,81,0). wants(272,52,0).
wants(272,81,1). wants(272,92,1). wants(273,3,1). wants(273,59,0). wants(273,62,1).
wants(274,2,1). wants(274,50,0). wants(274,100,0). wants(275,28,0). wants(275,33,0).
wants(275,70,1). wants(276,13,0). wants(276,59,1). wants(276,74,0). wants(277,48,1).
wants(277,67,1). wants(277,82,1). wants(278,24,1). wants(278,27,0). wants(278,88,1).
wants(279,8,1). wants(279,33,1). wants(279,82,1). wants(280,2,1). wants(280,8,1).
wants(280,10,1). wants(281,14,0). wants(281,34,1). wants(281,75,1). wants(282,29,1).
wants(282,51,0). wants(282,68,0). wants(283,9,0). wants(283,17,1). wants(283,100,0).
wants(284,19,1). wants(284,46,1). wants(284,86,1). wants(285,71,0). wants(285,84,1).
wants(285,98,1). wants(286,30,1). wants(286,35,1). wants(286,91,1). wants(287,24,0).
wants(287,62,1). wants(287,87,1). wants(288,32,1). wants(288,39,1). wants(288,84,1).
wants(289,55,0). wants(289,80,1). wants(289,82,0). wants(290,8,0). wants(290,39,1).
wants(290,50,0). wants(291,45,0). wants(291,68,0). wants(291,82,0). wants(292,10,1).
wants(292,38,0). wants(292,84,0). wants(293,24,1). wants(293,30,1). wants(293,100,0).
wants(294,27,0). wants(294,52,0). wants(294,69,1). wants(295,26,0). wants(295,64,0).
wants(295,89,1). wants(296,15,0). wants(296,72,1). wants(296,86,1). wants(297,18,1).
wants(297,30,0). wants(297,61,1). wants(298,19,1). wants(298,60,0). wants(298,90,1).
wants(299,22,0). wants(299,70,0). wants(299,77,1). wants(300,60,1). wants(300,73,1).
wants(300,90,1). wants(301,48,0). wants(301,54,0). wants(301,55,1). wants(302,4,0).
wants(302,82,0). wants(302,83,1). wants(303,13,1). wants(303,62,0). wants(303,66,0).
wants(304,28,0). wants(304,54,1). wants(304,92,0). wants(305,44,1). wants(305,47,0).
wants(305,85,1). wants(306,44,1). wants(306,55,0). wants(306,56,1). wants(307,38,1).
wants(307,46,1). wants(307,64,1). wants(308,27,1). wants(308,45,0). wants(308,65,1).
wants(309,25,1). wants(309,41,0). wants(309,92,0). wants(310,6,1). wants(310,52,0).
wants(310,93,1). wants(311,1,0). wants(311,14,0). wants(311,39,1). wants(312,78,0).
wants(312,85,1). wants(312,99,0). wants(313,81,0). wants(313,87,0). wants(313,90,0).
wants(314,59,0). wants(314,82,0). wants(314,86,0). wants(315,5,0). wants(315,54,0).
wants(315,100,1). wants(316,18,1). wants(316,40,1). wants(316,72,0). wants(317,5,0).
wants(317,41,1). wants(317,54,0). wants(318,64,0). wants(318,67,0). wants(318,73,1).
wants(319,52,1). wants(319,74,0). wants(319,90,0). wants(320,50,0). wants(320,77,1).
wants(320,88,1). wants(321,11,1). wants(321,14,0). wants(321,71,0). wants(322,2,0).
wants(322,55,0). wants(322,81,0). wants(323,12,0). wants(323,16,1). wants(323,28,0).
wants(324,36,0). wants(324,73,1). wants(324,93,0). wants(325,7,0). wants(325,47,0).
wants(325,100,1). wants(326,72,1). wants(326,81,1). wants(326,91,1). wants(327,5,0).
wants(327,7,0). wants(327,92,0). wants(328,80,0). wants(328,84,1). wants(328,88,1).
wants(329,40,0). wants(329,77,1). wants(329,94,0). wants(330,41,1). wants(330,48,1).
wants(330,74,0). wants(331,15,0). wants(331,19,1). wants(331,47,1). wants(332,50,1).
wants(332,58,1). wants(332,100,1). wants(333,8,1). wants(333,36,0). wants(333,80,0).
wants(334,40,1). wants(334,75,0). wants(334,77,1). wants(335,49,0). wants(335,50,1).
wants(335,88,1). wants(336,1,1). wants(336,42,1). wants(336,89,1). wants(337,21,0).
wants(337,76,1). wants(337,98,0). wants(338,19,1). wants(338,36,1). wants(338,74,0).
wants(339,63,1). wants(339,70,0). wants(339,71,0). wants(340,8,1). wants(340,40,1).
wants(340,78,0). wants(341,33,0). wants(341,76,1). wants(341,97,1). wants(342,12,1).
wants(342,69,0). wants(342,70,0). wants(343,51,1). wants(343,67,1). wants(343,75,1).
wants(344,26,0). wants(344,65,0). wants(344,76,0). wants(345,12,1). wants(345,24,1).
wants(345,90,1). wants(346,52,0). wants(346,67,0). wants(346,100,0). wants(347,14,1).
wants(347,48,1). wants(347,64,0). wants(348,20,0). wants(348,41,1). wants(348,77,1).
wants(349,3,0). wants(349,67,0). wants(349,78,0). wants(350,63,0). wants(350,73,1).
wants(350,76,1). wants(351,13,0). wants(351,55,1). wants(351,58,0). wants(352,24,1).
wants(352,26,0). wants(352,44,0). wants(353,5,1). wants(353,7,1). wants(353,72,1).
wants(354,9,1). wants(354,77,0). wants(354,82,0). wants(355,33,0). wants(355,41,0).
wants(355,73,1). wants(356,21,1). wants(356,24,0). wants(356,58,0). wants(357,5,1).
wants(357,23,0). wants(357,33,0). wants(358,7,1). wants(358,34,0). wants(358,66,0).
wants(359,19,0). wants(359,41,0). wants(359,97,1). wants(360,57,0). wants(360,76,1).
wants(360,98,1). wants(361,33,0). wants(361,48,1). wants(361,50,1). wants(362,22,0).
wants(362,49,0). wants(362,57,0). wants(363,25,0). wants(363,60,0). wants(363,92,0).
wants(364,10,0). wants(364,48,1). wants(364,80,0). wants(365,3,0). wants(365,50,1).
wants(365,81,1). wants(366,30,0). wants(366,42,1). wants(366,62,0). wants(367,29,0).
wants(367,43,0). wants(367,95,1). wants(368,19,0). wants(368,57,1). wants(368,71,1).
wants(369,20,0). wants(369,32,1). wants(369,53,1). wants(370,22,1). wants(370,34,0).
wants(370,43,1). wants(371,15,0). wants(371,59,0). wants(371,62,0). wants(372,37,0).
wants(372,62,1). wants(372,72,0). wants(373,34,0). wants(373,47,0). wants(373,56,0).
wants(374,38,0). wants(374,50,0). wants(374,54,1). wants(375,3,1). wants(375,19,1).
wants(375,82,0). wants(376,1,1). wants(376,57,0). wants(376,68,1). wants(377,6,0).
wants(377,53,1). wants(377,56,0). wants(378,18,0). wants(378,24,0). wants(378,67,0).
wants(379,11,1). wants(379,12,1). wants(379,77,0). wants(380,18,0). wants(380,27,1).
wants(380,79,0). wants(381,2,1). wants(381,9,0). wants(381,89,1). wants(382,37,1).
wants(382,43,0). wants(382,82,0). wants(383,53,0). wants(383,62,1). wants(383,98,0).
wants(384,24,0). wants(384,47,0). wants(384,73,1). wants(385,1,1). wants(385,74,1).
wants(385,77,0). wants(386,16,0). wants(386,46,1). wants(386,92,1). wants(387,8,1).
wants(387,74,0). wants(387,97,1). wants(388,4,0). wants(388,58,0). wants(388,66,0).
wants(389,12,0). wants(389,29,0). wants(389,80,0). wants(390,33,0). wants(390,40,0).
wants(390,72,0). wants(391,25,1). wants(391,90,0). wants(391,95,1). wants(392,31,1).
wants(392,67,0). wants(392,90,1). wants(393,13,0). wants(393,23,1). wants(393,92,0).
wants(394,60,1). wants(394,64,0). wants(394,75,0). wants(395,16,0). wants(395,18,0).
wants(395,52,0). wants(396,60,1). wants(396,74,0). wants(396,86,0). wants(397,50,1).
wants(397,82,0). wants(397,89,1). wants(398,7,1). wants(398,47,1). wants(398,100,0).
wants(399,43,1). wants(399,56,1). wants(399,92,0). wants(400,19,1). wants(400,42,0).
wants(400,67,1).
